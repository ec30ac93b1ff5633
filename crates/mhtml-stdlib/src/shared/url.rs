//! Percent-encoding and query strings.

/// `text` with each byte as `%XX`, except ASCII letters, digits and the characters in `kept`.
pub(crate) fn encode(text: &str, kept: &[u8]) -> String {
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || kept.contains(&byte) {
            encoded.push(char::from(byte));
        } else {
            let digit = |value: u8| char::from(b"0123456789ABCDEF"[usize::from(value)]);
            encoded.extend(['%', digit(byte >> 4), digit(byte & 15)]);
        }
    }
    encoded
}

/// `text` with each `%XX` as that byte, read as UTF-8. Any other `%` stays.
pub(crate) fn decode(text: &[u8]) -> String {
    let digit =
        |byte: &u8| char::from(*byte).to_digit(16).and_then(|digit| u8::try_from(digit).ok());
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text);
    while let [first, tail @ ..] = rest {
        rest = tail;
        if let (b'%', [high, low, tail @ ..]) = (first, tail)
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            bytes.push(high << 4 | low);
            rest = tail;
        } else {
            bytes.push(*first);
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into())
}

/// The names and values of a query string. A piece without `=` is skipped.
pub(crate) fn fields(query: &[u8]) -> impl Iterator<Item = (String, String)> {
    let half = |text: &[u8]| {
        decode(&Vec::from_iter(text.iter().map(|&byte| if byte == b'+' { b' ' } else { byte })))
    };
    query.split(|&byte| byte == b'&').filter_map(move |piece| {
        let equals = piece.iter().position(|&byte| byte == b'=')?;
        Some((half(&piece[..equals]), half(&piece[equals + 1..])))
    })
}
