//! How much memory the parser needs for a text. It makes a tree of all of it before the first event.

/// What one node of the tree takes.
const NODE_BYTES: usize = 48;

/// Whether each byte may be markup.
const IS_MARK: [bool; 256] = {
    let (mut table, mut marks): (_, &[u8]) = ([false; 256], b"*_~`[]<>!&\\|-+.)");
    while let [mark, rest @ ..] = marks {
        (table[*mark as usize], marks) = (true, rest);
    }
    table
};

/// The most nodes that one byte makes, outside a table.
const MOST_NODES: usize = 4;

/// A bound on [`tree_size`] that takes no counting, unless the text may have a table.
pub(super) fn largest_tree(text: &str) -> Option<usize> {
    let lines = || text.split(['\n', '\r']);
    let has_table = text.contains('|') && lines().any(|line| table_width(line.as_bytes()) > 1);
    (!has_table).then(|| (text.len() + 1).saturating_mul(MOST_NODES * NODE_BYTES))
}

/// Roughly the bytes of the tree. Words cost nothing, since a node only points to them.
pub(super) fn tree_size(text: &str) -> usize {
    let (bytes, mut start) = (text.as_bytes(), 0);
    let (mut nodes, mut columns) = (0_usize, 0);
    for end in memchr::memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]) {
        let line = &bytes[start..end];
        // The parser fills up each row of a table, however few cells it has.
        columns = if line.trim_ascii().is_empty() { 0 } else { columns.max(table_width(line)) };
        nodes = nodes.saturating_add(columns.max(line_nodes(line)));
        start = end + 1;
    }
    nodes.saturating_mul(NODE_BYTES)
}

/// One for the line, one for each mark in it, and one for each text around those.
fn line_nodes(line: &[u8]) -> usize {
    let (mut nodes, mut text_start) = (1, 0);
    for (at, byte) in line.iter().enumerate().filter(|(_, byte)| IS_MARK[usize::from(**byte)]) {
        let may_start_item = line.get(at + 1).is_none_or(u8::is_ascii_whitespace);
        let own = match byte {
            b'-' | b'+' if !may_start_item => continue,
            b'.' | b')'
                if !(may_start_item && line[..at].last().is_some_and(u8::is_ascii_digit)) =>
            {
                continue;
            }
            // A link's address and title are kept beside the tree.
            b'[' => 3,
            _ => 1,
        };
        nodes += own + usize::from(at > text_start);
        text_start = at + 1;
    }
    nodes + usize::from(line.len() > text_start)
}

/// The number of columns, if the line may be the one under the head of a table.
fn table_width(line: &[u8]) -> usize {
    if !line.iter().all(|byte| matches!(byte, b'|' | b'-' | b':' | b'>' | ..=b' ')) {
        return 0;
    }
    line.split(|byte| *byte == b'|').filter(|cell| cell.contains(&b'-')).count()
}
