//! Tidy lines: a line of logic leaves nothing behind.
//!
//! The lines of an opener and a closer are dropped when they are read. Whether a line of calls writes
//! anything is known only when it runs, so such a line is one node.

use std::ops::Range;

use mhtml_syntax::{Item, Token};

use super::node::RunNode;
use super::vocabulary::NameMeaning;
use super::{Block, Node, Session, Site};
use crate::error::Result;
use crate::limits::{Charge, memory};
use crate::output::{Blanks, Literal};
use crate::source::{Extent, LineEnd, Lines};
use crate::value::Outcome;
use crate::vars::SourceDialect;

/// The white space before a call that is not the first of its line, and that call.
type SpacedCall = [Range<usize>; 2];

/// What is read for one step.
#[derive(Clone)]
pub(super) struct StepReading {
    pub(super) item: Item<NameMeaning>,
    /// The rest of the line, if the item's call starts one that has only calls.
    pub(super) line: Option<LineLayout>,
}

#[derive(Clone)]
pub(super) struct LineLayout {
    indentation: Range<usize>,
    others: Vec<SpacedCall>,
    ending: Range<usize>,
    /// Whether a line break that ends what the calls write is the page's own, and not a part of a value.
    writes_lines: bool,
}

impl Block {
    pub(crate) fn lines(&self, dialect: SourceDialect) -> Lines<'_> {
        let SourceDialect { is_tidy: are_all_tidy, has_comments, .. } = dialect;
        Lines { source: &self.source, span: self.span.clone(), are_all_tidy, has_comments }
    }
}

impl Session {
    /// Reads the step at `at`, less the white space that tidy lines drop.
    pub(super) fn read_step(
        &self,
        block: &Block,
        at: usize,
        dialect: SourceDialect,
    ) -> Result<StepReading> {
        let (mut item, lines) = (self.read(block, at, dialect)?, block.lines(dialect));
        let start = item.text.end;
        if lines.turn_tidy_at(at)
            && let Some(end) = lines.end(at)
        {
            (item.text, item.token, item.end) = (at..at, Token::Comment, end.next);
            return Ok(StepReading { item, line: None });
        } else if !matches!(item.token, Token::Call(_) | Token::Comment) || !lines.is_tidy_at(start)
        {
            return Ok(StepReading { item, line: None });
        }
        let line_start = lines.start(start).filter(|it| *it >= at);
        if let (Token::Comment, Some(line_start)) = (&item.token, line_start) {
            item.text.end = line_start;
            return Ok(StepReading { item, line: None });
        }
        let (opens_block, closer_line) = tidy_body(&lines, &mut item, line_start.is_some());
        let layout = match (line_start, &closer_line) {
            (Some(line_start), None) => {
                self.rest_of_line(block, item.end, dialect)?.map(|it| (line_start, it))
            }
            (Some(line_start), Some(end)) => Some((line_start, (Vec::new(), dropped(end)))),
            (None, _) => None,
        };
        if let Some(line_start) = line_start.filter(|_| opens_block) {
            item.text.end = line_start;
        }
        item.end = closer_line.map_or(item.end, |end| end.next);
        let Some((line_start, (others, end))) = layout else {
            return Ok(StepReading { item, line: None });
        };
        let indentation = line_start..item.text.end;
        let spaces = others.iter().map(|[space, _]| space);
        if spaces.chain([&indentation, &end.space]).all(Range::is_empty) {
            return Ok(StepReading { item, line: None });
        }
        (item.text.end, item.end) = (line_start, end.next);
        let writes_lines = matches!(&item.token, Token::Call(it) if it.body.is_some() || matches!(it.tag, NameMeaning::User { .. }));
        Ok(StepReading {
            item,
            line: Some(LineLayout { indentation, others, ending: end.space, writes_lines }),
        })
    }

    /// The calls from `at` to the end of the line, unless it has anything else.
    fn rest_of_line(
        &self,
        block: &Block,
        mut at: usize,
        dialect: SourceDialect,
    ) -> Result<Option<(Vec<SpacedCall>, LineEnd)>> {
        let (lines, mut calls) = (block.lines(dialect), Vec::new());
        loop {
            if let Some(end) = lines.end(at) {
                return Ok(Some((calls, end)));
            }
            let rest = block.source.text[at..block.span.end].trim_start_matches([' ', '\t']);
            let start = block.span.end - rest.len();
            let Some(mut item) = rest
                .starts_with('<')
                .then(|| self.read(block, start, dialect))
                .transpose()?
                .filter(|it| it.text.is_empty() && matches!(it.token, Token::Call(_)))
            else {
                return Ok(None);
            };
            memory::check(calls.len() * size_of::<Block>())?;
            calls.push([at..start, start..item.end]);
            at = item.end;
            if let (_, Some(end)) = tidy_body(&lines, &mut item, false) {
                return Ok(Some((calls, dropped(&end))));
            }
        }
    }
}

fn dropped(end: &LineEnd) -> LineEnd {
    LineEnd { space: end.next..end.next, next: end.next }
}

/// Gives a body its whole lines. This says whether the opener has a line to itself, and gives the end
/// of the closer's line if that has.
fn tidy_body(
    lines: &Lines<'_>,
    item: &mut Item<NameMeaning>,
    starts_line: bool,
) -> (bool, Option<LineEnd>) {
    let Token::Call(mhtml_syntax::CallParts { arguments, body: Some(body), .. }) = &mut item.token
    else {
        return (false, None);
    };
    let closer = body.end + usize::from(lines.source.bytes()[body.end] == b'\n');
    let first =
        lines.end(arguments.end + 1).map(|end| end.next).filter(|it| starts_line && *it <= closer);
    let last = lines.start(closer);
    let closer_line = last.and_then(|_| lines.end(item.end));
    body.start = first.unwrap_or(body.start);
    body.end = last
        .filter(|_| first.is_some() || closer_line.is_some())
        .unwrap_or(body.end)
        .max(body.start);
    (first.is_some(), closer_line)
}

/// A line that has only calls.
struct CallLine {
    indentation: Blanks,
    first: Node,
    others: Vec<(Blanks, Block)>,
    ending: Option<Literal>,
    /// What the calls may end with in place of that. A row of CSV ends with CRLF.
    own_ending: &'static str,
    _charge: Charge,
}

impl LineLayout {
    /// The node of the line in `block` whose first call is `first`.
    pub(super) fn compile(self, block: &Block, first: Node) -> Node {
        let (source, text) = (&block.source, &block.source.text);
        let other = |[space, call]: SpacedCall| {
            (Blanks::new(&text[space]), Block::new(source.clone(), call, block.depth))
        };
        Node(Box::new(CallLine {
            _charge: Charge::new(
                size_of::<CallLine>() + self.others.len() * size_of::<(Blanks, Block)>(),
            ),
            indentation: Blanks::new(&text[self.indentation]),
            first,
            own_ending: if self.writes_lines { "\n" } else { "\r\n" },
            others: self.others.into_iter().map(other).collect(),
            ending: Literal::new(Extent { source: source.clone(), span: self.ending }),
        }))
    }
}

impl CallLine {
    #[inline(always)]
    fn write_calls(&self, session: &mut Session) -> Result<()> {
        let rest = self.first.0.run(session);
        session.write_rest(rest, || self.site())?;
        self.others.iter().try_for_each(|(space, call)| {
            session.out.write_space(space)?;
            let rest = session.run_block(call);
            session.write_rest(rest, || self.site())
        })
    }
}

impl RunNode for CallLine {
    fn run(&self, session: &mut Session) -> Outcome {
        session.out.start_line(&self.indentation);
        let written = self.write_calls(session);
        let ending = self.ending.as_ref().filter(|_| written.is_ok());
        let ended = match (session.out.end_line(self.own_ending), ending) {
            (true, Some(ending)) => session.out.write_literal(ending),
            _ => written,
        };
        ended.map_or_else(Outcome::Failure, |()| Outcome::Empty)
    }

    fn site(&self) -> &Site {
        self.first.site()
    }
}
