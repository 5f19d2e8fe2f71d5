//! Seeded inputs. They do not repeat, so that a branch predictor cannot learn them by heart.

use fastrand::Rng;

fn word(rng: &mut Rng, longest: usize) -> String {
    (0..rng.usize(1..=longest)).map(|_| rng.lowercase()).collect()
}

/// MicroJava text that is heavy in keywords and comments.
pub fn microjava(bytes: usize) -> String {
    const LINES: [&str; 14] = [
        "if (N < 9) return N; else return 9;",
        "while (N != null && N.N >= 9) { N = N.N; N++; }",
        "final int N = 9;",
        "class N { int[] N; char N; }",
        "void N(int N, char N) int N; {",
        "N = new N[N * 9 + N];",
        "read(N); print(N, 9); print('x');",
        "if (N == 9 || N[N] <= N) N -= 9; else N(N % 9);",
        "return;",
        "}",
        "// W",
        "// W",
        "N = N - 9; // W",
        "/* W\n   W */",
    ];
    let mut rng = Rng::with_seed(1);
    let names: Vec<_> = (0..500).map(|_| word(&mut rng, 10)).collect();
    let mut text = String::new();
    while text.len() < bytes {
        text += &"  ".repeat(rng.usize(..5));
        for c in LINES[rng.usize(..LINES.len())].chars() {
            match c {
                'N' => text += &names[rng.usize(..names.len())],
                '9' => text += &(rng.u32(..100_000) >> rng.u32(..16)).to_string(),
                'W' => {
                    text += &(0..rng.usize(2..12))
                        .map(|_| word(&mut rng, 8))
                        .collect::<Vec<_>>()
                        .join(" ")
                }
                _ => text.push(c),
            }
        }
        text.push('\n');
    }
    text
}

/// An LL(1) grammar in which every production and every keyword is used.
pub fn large_grammar(productions: usize, keywords: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let keywords: Vec<_> =
        (0..keywords).map(|index| format!("\"{}{index}\"", word(&mut rng, 8))).collect();
    let mut text = "COMPILER P0\nCHARACTERS\n  letter = 'a'..'z'.\n  digit = '0'..'9'.\nTOKENS\n  \
        ident = letter {letter | digit}.\n  number = digit {digit}.\nIGNORE '\\r' + '\\n'\nPRODUCTIONS\n"
        .to_owned();
    for index in 0..productions {
        let [a, b, c] = [0, 1, 2].map(|offset| &keywords[(3 * index + offset) % keywords.len()]);
        let [left, right] = [1, 2].map(|offset| (2 * index + offset) % productions);
        let any = rng.usize(..productions);
        text += &format!(
            "  P{index} = {a} P{left} {{ \",\" P{right} }} \";\" | {b} [ ident \"=\" ] \"(\" P{any} \")\" | {c} number.\n"
        );
    }
    text + "END P0.\n"
}
