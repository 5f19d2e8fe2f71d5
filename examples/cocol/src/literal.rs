//! The scanner takes any string that host code might hold. Those of Cocol/R itself are stricter.

pub fn check(literal: &str) -> Result<(), &'static str> {
    if literal.contains('\n') {
        return Err("this string is not closed on its line");
    }
    let mut rest = literal;
    while let Some((_, escape)) = rest.split_once('\\') {
        rest = after_escape(escape).ok_or("unknown escape sequence")?;
    }
    Ok(())
}

/// `escape` starts after the backslash.
fn after_escape(escape: &str) -> Option<&str> {
    let (digits, rest) = if let Some(braced) = escape.strip_prefix("u{") {
        braced.split_once('}')?
    } else if let Some(unit) = escape.strip_prefix('u') {
        unit.split_at_checked(4)?
    } else if let Some(byte) = escape.strip_prefix('x') {
        // Two more digits may follow, and are sound whether they belong to it or not.
        byte.split_at_checked(2)?
    } else {
        return escape.strip_prefix(|c| "\\'\"0abtnvfr".contains(c));
    };
    let is_hex = digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_hex && u32::from_str_radix(digits, 16).ok()? <= char::MAX.into()).then_some(rest)
}
