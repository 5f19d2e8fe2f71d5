//! The project's crates as the playground's worker calls them. Answers are JSON, in the shapes
//! that `src/answers.ts` declares.

mod grammar;
mod microjava;
mod run;
mod text;

use wasm_bindgen::prelude::wasm_bindgen;

/// The text of a file, as the commands read it.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    cocors_kit::Source::new("", bytes).text().into()
}

/// Without the hook, the page would learn of a panic only that something was `unreachable`.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}
