//! Finds an unclosed tag in a definition before any call does.

use mhtml_syntax::Token;

use super::super::step::fault_error;
use super::super::vocabulary::{KnownTags, NameMeaning};
use super::Definition;
use crate::error::Result;
use crate::run::{Block, Role, Session};

impl Session {
    /// Reads the text of a definition and each body in it, with the tags that are known now.
    pub(crate) fn proofread(&self, definition: &Definition) -> Result<()> {
        let mut unread = vec![definition.header.template.text.clone()];
        while let Some(block) = unread.pop() {
            let (scanner, mut at) = (block.scanner(true), block.span.start);
            while at < block.span.end {
                let item = scanner.read(at, &KnownTags(self), &block.failures);
                match item.token {
                    Token::Fault(fault, name) => return Err(fault_error(&block, fault, name)),
                    Token::Call(call) if reads_its_body(call.tag) => {
                        unread.extend(call.body.map(|it| Block::new(block.source.clone(), it, 0)));
                    }
                    _ => {}
                }
                self.meter.poll()?;
                at = item.end;
            }
        }
        Ok(())
    }
}

fn reads_its_body(meaning: NameMeaning) -> bool {
    let NameMeaning::Builtin(tag) = meaning else { return true };
    !matches!(tag.declared_role(), Some(Role::Comment | Role::Verbatim))
}
