//! Running a program.

use std::time::Duration;

use mhtml_eval::{Call, Charge, Log, Package, Program, ProgramOutput, Result, Tag, Text, Value};

use super::shell;
use crate::shared::disk;

const DEFAULT_SECONDS: u64 = 90;

/// With these, a program that can act as a CGI script would answer the request once more.
const WITHHELD: [&str; 3] = ["QUERY_STRING", "PATH_INFO", "CONTENT_LENGTH"];

pub(super) const CGI_EXEC: Tag =
    Tag::simple("cgi-exec", "[WORD...] output= errors= timeout= nowait=", cgi_exec)
        .doc(
            "Runs the WORDs as a command line of `/bin/sh`, and gives its output as data. This needs \
             `--allow-run`. Quotes and pipes in the source reach the shell, but data is always \
             literal text within its word. `output=` and `errors=` name variables for the two \
             outputs. The program is ended after `timeout=` seconds (90 by default, or `none`), with a warning. \
             `nowait=` goes on without it. Its environment is the package `env`, with \
             `mhtml::exec-path` as its `PATH`.",
        )
        .examples(&[("<cgi-exec echo low tide | tr a-z A-Z>", "LOW TIDE\n")]);

fn cgi_exec(call: &mut Call<'_>) -> Result<Value> {
    let line = command_line(call)?;
    if line.is_blank() {
        return Ok(Value::EMPTY);
    }
    let (output_name, errors_name) = (call.reference("output")?, call.reference("errors")?);
    let (output, errors) = run(call, &line)?;
    match errors_name {
        Some(name) => call.set(&name, errors.into())?,
        None if errors.is_empty() => {}
        None => call.log(Log::SystemError, &errors)?,
    }
    match output_name {
        Some(name) => call.set(&name, output.into()).map(|()| Value::EMPTY),
        None => Ok(output.into()),
    }
}

fn command_line(call: &mut Call<'_>) -> Result<Text> {
    let mut line = Text::new();
    for (position, word) in call.args().iter().enumerate() {
        line.push_str(if position == 0 { "" } else { " " })?;
        line.push(&call.text(word)?)?;
    }
    Ok(line)
}

/// The program's output and its errors. A failure to start it counts among the errors.
fn run(call: &mut Call<'_>, line: &Text) -> Result<(Text, Text)> {
    let _charge = Charge::of::<u8>(shell::longest_script(line))?;
    let mut program = Program::new(shell::script(line)?);
    program.timeout = timeout(call)?;
    program.detached = call.test("nowait")?;
    program.environment = environment(call)?;
    program.output_limit = call.room();
    disk::note_change(call);
    match disk::ordinary(call.host().run(&program, call.watch()))? {
        Ok(ProgramOutput { output, errors, timed_out, .. }) => {
            if timed_out {
                call.warn("the program was ended at its timeout, so its output may be cut short")?;
            }
            call.reserve(output.len() + errors.len())?;
            Ok((disk::text(call, output, true)?, disk::text(call, errors, true)?))
        }
        Err(error) => {
            let errors = disk::failure(&"cannot run the program".into(), &error)?;
            call.warn(errors.to_string()).map(|()| (Text::new(), errors))
        }
    }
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
