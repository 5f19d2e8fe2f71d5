//! Makes tidy programs from a list of choices.
//!
//! They are wilder than a compiler's: statements, loops and calls also occur while values wait on
//! the expression stack, since that is where translation to registers can go wrong.

use mjvm::Instruction::{self, *};
use mjvm::{Assembler, Condition, Edition, Element, Label, ObjectFile, Operator};

/// Locals and globals alike: four numbers, a word array, a byte array and an object.
const NUMBERS: usize = 4;
const WORDS: u8 = 4;
const BYTES: u8 = 5;
const OBJECT: u8 = 6;
/// Locals from here on count loops, one for each level of nesting.
const COUNTERS: u8 = 7;
const MAX_NESTING: u8 = 4;
const LENGTH: i32 = 12;
const TABLES: [u16; 2] = [10, 20];

struct Method {
    entry: Label,
    params: u8,
    has_result: bool,
}

struct Generator<'a> {
    choices: std::slice::Iter<'a, u8>,
    edition: Edition,
    code: Assembler,
    /// Those made so far. Only they are called, so programs end.
    methods: Vec<Method>,
    nesting: u8,
}

/// A program for `edition`; fewer or lower choices make a simpler one.
pub fn generate(choices: &[u8], edition: Edition) -> ObjectFile {
    let mut g = Generator {
        choices: choices.iter(),
        edition,
        code: Assembler::new(),
        methods: Vec::new(),
        nesting: 0,
    };
    // The first two implement the virtual method `f`.
    for (params, has_result) in [(2, true), (2, true), (3, false), (0, true)] {
        let entry = g.code.label();
        g.code.bind(entry);
        g.emit([Enter { params, locals: COUNTERS + MAX_NESTING }]);
        g.body(2);
        if has_result {
            g.expression();
        }
        g.emit([Exit, Return, Trap(1)]);
        g.methods.push(Method { entry, params, has_result });
    }

    let start = g.code.label();
    g.code.bind(start);
    if edition == Edition::Extended {
        for (index, table) in TABLES.into_iter().enumerate() {
            g.emit(super::table(table, &[("f", g.methods[index].entry)]));
        }
    }
    g.emit([Enter { params: 0, locals: COUNTERS + MAX_NESTING }]);
    g.emit([Const(LENGTH), NewArray(Element::Word), PutStatic(WORDS.into())]);
    g.emit([Const(LENGTH), NewArray(Element::Byte), PutStatic(BYTES.into())]);
    g.emit([New(3), PutStatic(OBJECT.into())]);
    for index in 0..LENGTH {
        for (array, element) in [(WORDS, Element::Word), (BYTES, Element::Byte)] {
            g.emit([
                GetStatic(array.into()),
                Const(index),
                Const(index * 3 - 11),
                ArrayStore(element),
            ]);
        }
    }
    for number in 0..NUMBERS as u8 {
        g.emit([Const(i32::from(number) * 5 - 7), Store(number)]);
    }
    g.body(12);
    for number in 0..NUMBERS as u8 {
        g.emit([Load(number), Const(12), Print, GetStatic(number.into()), Const(12), Print]);
    }
    g.emit([Exit, Return]);
    g.code.assemble(edition, start, super::DATA_WORDS).unwrap().object
}

impl Generator<'_> {
    fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        for instruction in instructions {
            self.code.push(instruction);
        }
    }

    fn below(&mut self, count: usize) -> usize {
        self.choices.next().map_or(0, |&choice| usize::from(choice) % count)
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn body(&mut self, statements: usize) {
        for reference in [WORDS, BYTES, OBJECT] {
            self.emit([GetStatic(reference.into()), Store(reference)]);
        }
        (0..statements).for_each(|_| self.statement());
    }

    fn load(&mut self, variable: u8) {
        let load = self.pick(&[Load(variable), GetStatic(variable.into())]);
        self.emit([load]);
    }

    fn constant(&mut self) {
        let constant = self.pick(&[1, 0, 2, 3, 7, -1, -5, 33, 200, 40_000, i32::MAX, i32::MIN]);
        self.emit([Const(constant)]);
    }

    fn operator(&mut self) {
        use Operator::*;
        let operator = self.pick(&[Add, Add, Add, Sub, Sub, Mul, Mul, Shl, Shr, Div, Rem]);
        // Most divisors are made odd, or few programs would get far.
        if matches!(operator, Div | Rem) && self.below(16) > 0 {
            self.emit([Const(2), Arithmetic(Mul), Const(1), Arithmetic(Add)]);
        }
        self.emit([Arithmetic(operator)]);
    }

    /// Pushes an array and an index that is nearly always within it.
    fn element(&mut self) -> Element {
        let (array, element) = self.pick(&[(WORDS, Element::Word), (BYTES, Element::Byte)]);
        self.load(array);
        self.expression();
        if self.below(64) != 63 {
            self.emit([Const(5), Arithmetic(Operator::Rem), Const(5), Arithmetic(Operator::Add)]);
        }
        element
    }

    fn call(&mut self) -> bool {
        let index = self.below(self.methods.len());
        (0..self.methods[index].params).for_each(|_| self.expression());
        self.emit([Call(self.methods[index].entry)]);
        self.methods[index].has_result
    }

    fn expression(&mut self) {
        let kind = self.below(if self.nesting < MAX_NESTING { 16 } else { 4 });
        self.nesting += 1;
        match kind {
            0 => self.constant(),
            1..=3 => {
                let number = self.below(NUMBERS) as u8;
                self.load(number);
            }
            4 => {
                let element = self.element();
                self.emit([ArrayLoad(element)]);
            }
            5 => {
                let (variable, get) = self.pick(&[
                    (OBJECT, GetField(0)),
                    (OBJECT, GetField(2)),
                    (BYTES, ArrayLength),
                ]);
                self.load(variable);
                self.emit([get]);
            }
            6 if !self.methods.is_empty() => {
                if !self.call() {
                    self.emit([ReadByte]);
                }
            }
            7 if self.edition == Edition::Extended && self.methods.len() >= 2 => {
                self.expression();
                self.expression();
                let table = self.pick(&TABLES);
                if self.below(2) == 0 {
                    self.emit([Const(table.into())]);
                } else {
                    self.emit([GetStatic(OBJECT.into()), Const(table.into()), PutField(1)]);
                    self.load(OBJECT);
                    self.emit([GetField(1)]);
                }
                self.emit([InvokeVirtual("f".into())]);
            }
            8 => {
                self.expression();
                self.statement();
            }
            9 | 10 => self.shuffle(),
            11 => {
                self.expression();
                let unary = self.pick(&[Neg, Neg, Neg, Read]);
                self.emit((unary == Read).then_some(Pop).into_iter().chain([unary]));
            }
            _ => {
                self.expression();
                self.expression();
                self.operator();
            }
        }
        self.nesting -= 1;
    }

    /// Pushes, copies and combines values at random, until one is left.
    fn shuffle(&mut self) {
        let mut depth = 0;
        for _ in 0..3 + self.below(8) {
            let extended = self.edition == Edition::Extended;
            let has_dup = self.edition != Edition::Handout;
            let (instruction, change) = match self.below(10) {
                1 if has_dup && depth >= 1 => (Dup, 1),
                2 if has_dup && depth >= 2 => (Dup2, 2),
                3 if extended && depth >= 2 => (DupX1, 1),
                4 if extended && depth >= 3 => (DupX2, 1),
                5 if depth >= 2 => (Pop, -1),
                6 if depth >= 2 => (self.pick(&[Store(0), Store(1), PutStatic(0)]), -1),
                7 if depth >= 2 => (Arithmetic(Operator::Add), -1),
                _ => {
                    self.expression();
                    depth += 1;
                    continue;
                }
            };
            self.emit([instruction]);
            depth += change;
        }
        (1..depth).for_each(|_| self.operator());
    }

    fn condition(&mut self) -> Condition {
        use Condition::*;
        self.pick(&[Eq, Ne, Lt, Le, Gt, Ge])
    }

    fn statement(&mut self) {
        let kind = self.below(if self.nesting < MAX_NESTING { 12 } else { 4 });
        let number = self.below(NUMBERS) as u8;
        self.nesting += 1;
        match kind {
            0..=2 => {
                self.expression();
                let store = self.pick(&[Store(number), PutStatic(number.into())]);
                self.emit([store]);
            }
            3 if self.edition != Edition::Handout && self.below(2) == 0 => {
                self.emit([Inc(number, -3)])
            }
            3 => {
                self.emit([GetStatic(number.into()), Const(9), Arithmetic(Operator::Add)]);
                self.emit([PutStatic(number.into())]);
            }
            4 | 5 => {
                let element = self.element();
                self.expression();
                self.emit([ArrayStore(element)]);
            }
            6 => {
                self.load(OBJECT);
                self.expression();
                self.emit([PutField((number % 3).into())]);
            }
            7 | 8 => {
                let (otherwise, end) = (self.code.label(), self.code.label());
                if kind == 7 {
                    self.expression();
                    self.expression();
                } else {
                    // A load and a comparison of its value become one instruction.
                    if self.below(4) == 0 {
                        self.emit([Load(OBJECT), GetField(2)]);
                    } else {
                        let element = self.element();
                        self.emit([ArrayLoad(element)]);
                    }
                    let other = self.pick(&[Const(0), Const(4), Const(13), Load(number)]);
                    self.emit([other]);
                }
                let condition = self.condition();
                self.emit([JumpIf(condition, otherwise), Const(kind as i32), Const(0), Print]);
                self.statement();
                self.emit([Jump(end)]);
                self.code.bind(otherwise);
                (0..self.below(2)).for_each(|_| self.statement());
                self.code.bind(end);
            }
            9 => self.counted_loop(),
            _ => {
                self.expression();
                let width = self.pick(&[Const(0), Const(13), Load(COUNTERS)]);
                let print = self.pick(&[Print, Print, PrintByte]);
                self.emit([width, print]);
            }
        }
        self.nesting -= 1;
    }

    fn counted_loop(&mut self) {
        /// A global that nothing else changes.
        const BOUND: u16 = 7;
        let counter = COUNTERS + self.nesting - 1;
        let (top, end) = (self.code.label(), self.code.label());
        self.emit([Const(2), PutStatic(BOUND), Const(0), Store(counter)]);
        self.code.bind(top);
        // The first array's pointer is a small number that never changes.
        let bound = self.pick(&[Const(3), GetStatic(BOUND), Load(WORDS)]);
        let condition = self.pick(&[Condition::Ge, Condition::Gt]);
        self.emit([Load(counter), bound, JumpIf(condition, end)]);
        self.statement();
        let step = self.pick(&[Const(1), Load(WORDS)]);
        self.emit([Load(counter), step, Arithmetic(Operator::Add), Store(counter), Jump(top)]);
        self.code.bind(end);
    }
}
