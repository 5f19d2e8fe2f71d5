//! The value of a number token.

/// The nearest `f64`, or 0 for a text that is no number.
///
/// Up to 15 digits, and the power of ten to divide them by, are both exact in an `f64`. One
/// division then rounds just as `str::parse` does, and is quicker.
pub(crate) fn value_of(text: &str) -> f64 {
    const POWERS: [f64; 16] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, digits) = text.strip_prefix('-').map_or((1.0, text), |digits| (-1.0, digits));
    let (mut whole, mut places) = (0, 0);
    for (index, byte) in digits.bytes().enumerate() {
        match byte {
            b'0'..=b'9' if digits.len() < POWERS.len() => {
                whole = whole * 10 + i64::from(byte - b'0')
            }
            b'.' => places = digits.len() - index - 1,
            _ => return text.parse().unwrap_or_default(),
        }
    }
    sign * whole as f64 / POWERS[places]
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_rounds_as_the_standard_library_does() {
        let digits = "-9007199254740993123";
        for (start, end) in (0..4).flat_map(|start| (5..=digits.len()).map(move |end| (start, end)))
        {
            for point in start + 2..end {
                let pointed = format!("{}.{}", &digits[start..point], &digits[point..end]);
                for text in [&digits[start..end], &pointed, &format!("{pointed}e-3"), "-0"] {
                    let expected: f64 = text.parse().unwrap();
                    assert_eq!(super::value_of(text).to_bits(), expected.to_bits(), "{text}");
                }
            }
        }
    }
}
