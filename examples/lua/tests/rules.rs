mod cases;

use lua_example::{Bump, decode, parse};

fn first_error(program: &[u8]) -> Option<String> {
    parse(&decode(program).0, &Bump::new()).err().map(|errors| errors[0].message.clone())
}

#[test]
fn takes_what_lua_takes() {
    let refused = cases::valid().into_iter().filter_map(|program| {
        Some(format!("{:.70}: {}", program.escape_ascii().to_string(), first_error(&program)?))
    });
    let refused: Vec<_> = refused.collect();
    assert!(refused.is_empty(), "{refused:#?}");
}

#[test]
fn says_what_lua_refuses() {
    let missed = cases::faulty().into_iter().filter_map(|(program, words)| {
        let error = first_error(&program).unwrap_or_default();
        (!error.contains(words))
            .then(|| format!("{:.70}: {error}", program.escape_ascii().to_string()))
    });
    let missed: Vec<_> = missed.collect();
    assert!(missed.is_empty(), "{missed:#?}");
}
