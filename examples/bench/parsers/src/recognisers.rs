//! Parsers without actions for JSON and Lua, each without and with `$recovery=auto`.

macro_rules! recognisers {
    ($($name:ident),*) => {$(
        pub mod $name {
            mod parser {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($name), "_parser.rs"));
            }
            mod scanner {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($name), "_scanner.rs"));
            }

            pub fn recognise(text: &str) -> bool {
                parser::Parser::new(text).parse().is_ok()
            }
        }
    )*};
}

recognisers!(json_marks, json_auto, lua_marks, lua_auto);
