//! Running a program.

use std::time::Duration;

use mhtml_eval::{
    Access, ArgumentRole, Call, Charge, Error, ErrorKind, Log, Package, Program, ProgramOutput,
    Result, Role, Tag, Text, Value, excerpt,
};

use super::{command_line, shell};
use crate::shared::disk;
use crate::shared::text::charset;

const DEFAULT_SECONDS: u64 = 90;

/// The exit statuses of a shell that could not start a program.
const NOT_RUNNABLE: i32 = 126;
const NOT_FOUND: i32 = 127;

/// With these, a program that can act as a CGI script would answer the request once more.
const WITHHELD: [&str; 3] = ["QUERY_STRING", "PATH_INFO", "CONTENT_LENGTH"];

pub(super) const CGI_EXEC: Tag =
    Tag::simple("cgi-exec", "[WORD...] [NAME=VALUE...] output= errors= encoding= timeout= nowait=", cgi_exec)
        .role(Role::RunsCommand)
        .argument_roles(&[("output=", ArgumentRole::Destination), ("errors=", ArgumentRole::Name(Access::Sets))])
        .doc(
            "Runs the WORDs as a command line of `/bin/sh`, and gives its output as data. This needs \
             `--allow-run`. Pipes and single quotes in the source reach the shell. Double quotes do not, \
             since they make one WORD: write `\\\"` for one that should. Data is always literal text, and \
             so is the whole result of a call that holds any. Data where the shell would take the name of \
             a command is an error.\n\n\
             `output=` and `errors=` name variables for the two outputs, and `encoding=` their charset. \
             The program is ended after `timeout=` seconds (90 by default, or `none`). That is an error, \
             and so is a program that is missing, or that fails and says why, unless `errors=` is there to get the reason. \
             `nowait=` goes on without it. Its environment is the package `env`, with \
             `mhtml::exec-path` as its `PATH`.",
        )
        .examples(&[("<cgi-exec echo low tide | tr a-z A-Z>", "LOW TIDE\n")]);

fn cgi_exec(call: &mut Call<'_>) -> Result<Value> {
    let line = command_line::of(call)?;
    if line.is_blank() {
        return Ok(Value::EMPTY);
    }
    let (output_name, errors_name) = (call.reference("output")?, call.reference("errors")?);
    let (charset, ended) = (charset(call)?, run(call, &line)?);
    call.reserve(ended.output.len() + 3 * ended.errors.len())?;
    let mut errors = Text::data(&String::from_utf8_lossy(&ended.errors));
    if ended.timed_out {
        errors.push_str("the program was ended at its timeout\n")?;
    }
    match errors_name {
        Some(name) => call.set(&name, errors.into())?,
        None if has_failed(&ended, &errors) => {
            let message = format!(
                "the command failed: {}",
                excerpt(errors.lines().last().unwrap_or("it was not found"))
            );
            return Err(Error::with_kind(ErrorKind::Io, message)
                .with_hint("to go on after a failure, give errors=VAR"));
        }
        None if errors.is_empty() => {}
        None => call.log(Log::SystemError, &errors)?,
    }
    let output = disk::text(call, "the program's output", ended.output, charset.as_deref())?;
    match output_name {
        Some(name) => call.set(&name, output.into()).map(|()| Value::EMPTY),
        None => Ok(output.into()),
    }
}

fn run(call: &mut Call<'_>, line: &Text) -> Result<ProgramOutput> {
    let _charge = Charge::of::<u8>(shell::longest_script(line))?;
    let mut program = Program::new(shell::script(line)?);
    program.timeout = timeout(call)?;
    program.detached = call.test("nowait")?;
    program.environment = environment(call)?;
    program.output_limit = call.room();
    disk::note_change(call);
    Ok(disk::ordinary(call.host().run(&program, call.watch()))?.unwrap_or_else(|cause| {
        let mut failed = ProgramOutput::default();
        (failed.status, failed.errors) = (Some(NOT_RUNNABLE), cause.to_string().into());
        failed
    }))
}

/// A status with no complaint is an answer, as that of `grep` is. The status is that of the last
/// program alone, so only the shell's words tell that another one is missing.
fn has_failed(ended: &ProgramOutput, errors: &str) -> bool {
    let is_missing = |line: &str| line.starts_with("/bin/sh: ") && line.ends_with("not found");
    ended.timed_out
        || errors.lines().any(is_missing)
        || ended.status.is_some_and(|it| {
            matches!(it, NOT_RUNNABLE | NOT_FOUND) || (it != 0 && !errors.is_empty())
        })
}

fn timeout(call: &mut Call<'_>) -> Result<Option<Duration>> {
    let given = call.text("timeout")?;
    let seconds = mhtml_eval::leading_integer(&given).and_then(|it| u64::try_from(it).ok());
    let seconds = seconds.filter(|seconds| *seconds > 0).unwrap_or(DEFAULT_SECONDS);
    Ok((!given.trim().eq_ignore_ascii_case("none")).then(|| Duration::from_secs(seconds)))
}

/// Variables that no environment could hold are left out.
fn environment(call: &mut Call<'_>) -> Result<Vec<(String, String)>> {
    let mut variables = call.variables(&Package::named("env"))?;
    variables.extend(call.variable(&"mhtml::exec-path".into()).map(|path| ("PATH".into(), path)));
    let (mut environment, mut size) = (Vec::new(), 0);
    for (name, variable) in variables {
        let value = variable.elements().element(0).into_text()?;
        if !(WITHHELD.contains(&&*name) || name.contains(['=', '\0']) || value.contains('\0')) {
            size += name.len() + value.len();
            call.reserve(size)?;
            environment.push((name.into_string(), value.into_string()));
        }
    }
    Ok(environment)
}
