//! Makes tidy programs that misuse their pointers, from a list of choices.
//!
//! They aim at what the native engine assumes: loops over arrays that overlap or cover each
//! other's lengths, objects that overlap them, pointers at the heap's end, small and recursive methods, loops with two ways
//! in, globals that seem constant, and method tables that change.

use mjvm::Condition::{Eq, Ge, Gt, Le, Lt, Ne};
use mjvm::Element::{self, Byte, Word};
use mjvm::Instruction::{self, *};
use mjvm::Operator::{Add, Div, Mul, Rem, Shl, Shr, Sub};
use mjvm::{Assembler, Edition, Label, ObjectFile};

/// The heap that the programs expect, so that they can point at its end.
pub const HEAP_WORDS: i32 = 256;

/// Locals and globals alike: three numbers, then three pointers.
const NUMBERS: [u8; 3] = [0, 1, 2];
const POINTERS: [u8; 3] = [3, 4, 5];
/// Globals that only `main` sets, and only once.
const FIXED_POINTERS: [u16; 2] = [6, 7];
const FIXED_NUMBER: u16 = 8;
/// A global that counts down the recursive calls.
const FUEL: u16 = 9;
const TABLES: [u16; 3] = [10, 15, 20];
/// Locals from here on count loops.
const COUNTERS: u8 = 8;
const MAX_LOOPS: u8 = 3;
const MAX_NESTING: u8 = 5;
const LENGTH: i32 = 8;
/// The first three implement the virtual method `f`.
const PARAMS: [u8; 6] = [2, 2, 2, 0, 6, 8];

struct Forger<'a> {
    choices: std::slice::Iter<'a, u8>,
    edition: Edition,
    code: Assembler,
    methods: Vec<Label>,
    /// The method being made. It calls earlier ones freely, and others only on fuel.
    current: usize,
    /// The ends of the open loops.
    loops: Vec<Label>,
    nesting: u8,
    /// One choice in so many is one that is likely to end the run.
    rarely: usize,
}

pub fn forge(choices: &[u8], edition: Edition) -> ObjectFile {
    let mut code = Assembler::new();
    let methods = PARAMS.iter().map(|_| code.label()).collect();
    let choices = choices.iter();
    let mut f = Forger {
        choices,
        edition,
        code,
        methods,
        current: 0,
        loops: Vec::new(),
        nesting: 0,
        rarely: 0,
    };
    f.rarely = f.pick(&[250, 250, 60, 16]);
    for params in PARAMS {
        f.code.bind(f.methods[f.current]);
        f.emit([Enter { params, locals: COUNTERS + MAX_LOOPS }]);
        if f.below(3) == 1 {
            f.base_case();
        }
        for pointer in POINTERS.into_iter().filter(|&pointer| pointer >= params) {
            f.emit([GetStatic(pointer.into()), Store(pointer)]);
        }
        // Outside a loop, no check that is made beforehand keeps this from machine code.
        if f.below(2) == 1 {
            f.overlap();
        }
        f.nesting = f.pick(&[MAX_NESTING - 1, 3, 2, 1]);
        (0..f.below(4)).for_each(|_| f.statement());
        f.number();
        f.emit([Exit, Return]);
        f.current += 1;
    }
    let start = f.code.label();
    f.code.bind(start);
    f.main();
    f.code.assemble(edition, start, super::DATA_WORDS).unwrap().object
}

impl Forger<'_> {
    fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        instructions.into_iter().for_each(|instruction| _ = self.code.push(instruction));
    }

    fn below(&mut self, count: usize) -> usize {
        self.choices.next().map_or(0, |&choice| usize::from(choice) % count)
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn dares(&mut self) -> bool {
        self.below(self.rarely) == 1
    }

    fn base_case(&mut self) {
        let (rest, condition) = (self.code.label(), self.pick(&[Lt, Ge, Ne]));
        let result = self.pick(&[Const(7), Load(1), GetStatic(2)]);
        self.emit([Load(0), Const(2), JumpIf(condition, rest), result, Exit, Return]);
        self.code.bind(rest);
    }

    fn main(&mut self) {
        if self.edition == Edition::Extended {
            for (table, method) in TABLES.into_iter().zip(self.methods.clone()) {
                self.emit(super::table(table, &[("f", method)]));
            }
        }
        self.emit([Enter { params: 0, locals: COUNTERS + MAX_LOOPS }]);
        self.emit([Const(5), PutStatic(FIXED_NUMBER), Const(30), PutStatic(FUEL)]);
        let globals = POINTERS.map(u16::from).into_iter().chain(FIXED_POINTERS);
        for (count, global) in globals.enumerate() {
            // Some arrays are an element of the first, which is then their length.
            if count > 0 && self.below(6) == 1 {
                self.emit([GetStatic(POINTERS[0].into()), Const(count as i32), Arithmetic(Add)]);
            } else {
                self.emit([Const(LENGTH), NewArray(Word)]);
            }
            self.emit([PutStatic(global)]);
            for index in 0..LENGTH {
                self.emit([
                    GetStatic(global),
                    Const(index),
                    Const(LENGTH + (index + count as i32) % 4),
                    ArrayStore(Word),
                ]);
            }
        }
        self.emit(
            POINTERS.into_iter().flat_map(|pointer| [GetStatic(pointer.into()), Store(pointer)]),
        );
        self.nesting = 0;
        (0..2).for_each(|_| self.counted_loop(4));
        for number in NUMBERS {
            self.emit([Load(number), Const(12), Print, GetStatic(number.into()), Const(12), Print]);
        }
        for word in 0..64 {
            self.emit([Const(word + 1), ArrayLength, Const(12), Print]);
        }
        self.emit([Exit, Return]);
    }

    fn variable(&mut self, among: [u8; 3]) -> [Instruction; 2] {
        let variable = self.pick(&among);
        self.pick(&[
            [Load(variable), Store(variable)],
            [GetStatic(variable.into()), PutStatic(variable.into())],
        ])
    }

    fn pointer(&mut self) {
        let [load, _] = self.variable(POINTERS);
        let fixed = GetStatic(self.pick(&FIXED_POINTERS));
        let load = self.pick(&[load.clone(), load, fixed]);
        self.emit([load]);
        // A pointer from the heap: the words that programs store are small, and lie in the arrays.
        match self.below(12) {
            1 => self.emit([GetField(2), Const(2), Arithmetic(Add)]),
            2 => self.emit([Load(COUNTERS), ArrayLoad(Word), Const(2), Arithmetic(Add)]),
            _ => {}
        }
        if self.dares() {
            let near_end = HEAP_WORDS - self.below(12) as i32;
            let forged = self.pick(&[near_end, near_end, near_end, 0, -1, 1 << 30, i32::MIN]);
            self.emit([Pop, Const(forged)]);
        }
    }

    /// Pushes an array and an index.
    fn element(&mut self) -> Element {
        self.pointer();
        match self.below(4) {
            0 => {
                let index = self.below(LENGTH as usize) as i32;
                self.emit([Const(index)]);
            }
            1 => {
                self.number();
                self.emit([Const(4), Arithmetic(Rem), Const(4), Arithmetic(Add)]);
            }
            _ => {
                let counter = COUNTERS + self.below(self.loops.len().max(1)) as u8;
                let offset = self.below(3) as i32;
                self.emit([Load(counter), Const(offset), Arithmetic(Add)]);
            }
        }
        if self.dares() {
            self.number();
            self.emit([Arithmetic(Sub)]);
        }
        self.pick(&[Word, Word, Word, Byte])
    }

    /// Field 0 is an array's length in the handout edition.
    fn field(&mut self) -> i16 {
        if self.dares() { 0 } else { self.pick(&[1, 2, 3, 5]) }
    }

    fn number(&mut self) {
        let kind = self.below(if self.nesting < MAX_NESTING { 16 } else { 5 });
        self.nesting += 1;
        match kind {
            0 | 1 => {
                let constant =
                    self.pick(&[9, 8, 12, 0, 1, 2, -1, -8, 300, 1 << 27, i32::MAX, i32::MIN]);
                self.emit([Const(constant)]);
            }
            2 | 3 => {
                let [load, _] = self.variable(NUMBERS);
                self.emit([load]);
            }
            4 => {
                let load = self.pick(&[
                    Load(COUNTERS),
                    Load(COUNTERS + 1),
                    GetStatic(FIXED_NUMBER),
                    Load(7),
                    ReadByte,
                ]);
                self.emit([load]);
            }
            5..=7 => {
                let element = self.element();
                self.emit([ArrayLoad(element)]);
            }
            8 => {
                self.pointer();
                let field = self.field();
                let get = self.pick(&[GetField(field), ArrayLength]);
                self.emit([get]);
            }
            9 | 10 => self.call(),
            11 => {
                self.number();
                let divisor = self.pick(&[2, 2, 4, 3, 7, 1, -1, -4, 1 << 30, i32::MIN]);
                let operator = self.pick(&[Div, Rem]);
                self.emit([Const(divisor), Arithmetic(operator)]);
            }
            12 => {
                self.number();
                self.number();
                if !self.dares() {
                    self.emit([Const(2), Arithmetic(Mul), Const(1), Arithmetic(Add)]);
                }
                let operator = self.pick(&[Div, Rem]);
                if self.edition != Edition::Handout && self.below(3) == 0 {
                    self.emit([Dup2, Arithmetic(Rem), Store(0)]);
                }
                self.emit([Arithmetic(operator)]);
            }
            13 => self.choice(Self::number),
            _ => {
                self.number();
                self.number();
                let operator = self.pick(&[Add, Add, Sub, Mul, Shl, Shr]);
                self.emit([Arithmetic(operator)]);
            }
        }
        self.nesting -= 1;
    }

    fn call(&mut self) {
        let method = self.below(PARAMS.len());
        let is_virtual =
            self.edition == Edition::Extended && method < TABLES.len() && self.below(2) == 0;
        let (spent, end) = (self.code.label(), self.code.label());
        let needs_fuel = self.current <= if is_virtual { TABLES.len() } else { method };
        if needs_fuel {
            self.emit([GetStatic(FUEL), Const(0), JumpIf(Le, spent)]);
            self.emit([GetStatic(FUEL), Const(1), Arithmetic(Sub), PutStatic(FUEL)]);
        }
        for parameter in 0..PARAMS[method] {
            if POINTERS.contains(&parameter) { self.pointer() } else { self.number() }
        }
        if is_virtual {
            let counter = self.pick(&[Load(COUNTERS), Const(method as i32)]);
            self.emit([counter, Const(3), Arithmetic(Rem), Const(5), Arithmetic(Mul)]);
            self.emit([Const(TABLES[0].into()), Arithmetic(Add), InvokeVirtual("f".into())]);
        } else {
            self.emit([Call(self.methods[method])]);
        }
        if needs_fuel {
            self.emit([Jump(end)]);
            self.code.bind(spent);
            self.emit([Const(LENGTH)]);
            self.code.bind(end);
        }
    }

    fn test(&mut self, target: Label) {
        self.number();
        if self.below(3) == 0 {
            self.emit([Const(0)])
        } else {
            self.number()
        }
        let condition = self.pick(&[Eq, Ne, Lt, Le, Gt, Ge]);
        self.emit([JumpIf(condition, target)]);
    }

    fn choice(&mut self, arm: fn(&mut Self)) {
        let (otherwise, end) = (self.code.label(), self.code.label());
        self.test(otherwise);
        arm(self);
        self.emit([Jump(end)]);
        self.code.bind(otherwise);
        arm(self);
        self.code.bind(end);
    }

    fn statement(&mut self) {
        let kind = self.below(if self.nesting < MAX_NESTING { 21 } else { 7 });
        self.nesting += 1;
        match kind {
            0..=3 => {
                let [load, store] = self.variable(NUMBERS);
                self.emit([load]);
                self.number();
                self.emit([Arithmetic(Add), store]);
            }
            4..=6 => {
                let element = self.element();
                self.number();
                // Most stored values can serve as a length.
                if self.below(4) > 0 {
                    self.emit([Const(4), Arithmetic(Rem), Const(12), Arithmetic(Add)]);
                }
                self.emit([ArrayStore(element)]);
            }
            7 => {
                self.pointer();
                self.number();
                let field = self.field();
                self.emit([PutField(field)]);
            }
            8 => self.change_pointer(),
            9 | 10 => self.choice(Self::statement),
            11 => {
                let end = self.code.label();
                self.test(end);
                self.statement();
                self.code.bind(end);
            }
            12 if !self.loops.is_empty() => self.test(self.loops[self.loops.len() - 1]),
            18 | 19 => self.overlap(),
            12 | 13 if self.edition == Edition::Extended => {
                let (table, method) = (self.pick(&TABLES), self.below(TABLES.len()));
                self.emit([ConstAddress(self.methods[method]), PutStatic(table + 2)]);
            }
            14..=17 if self.loops.len() < MAX_LOOPS.into() => self.counted_loop(3),
            _ => {
                self.number();
                self.emit([Const(3), Print]);
            }
        }
        self.nesting -= 1;
    }

    /// Uses a word of an array, stores to it or near it through a pointer that overlaps, and uses
    /// it again. A store to the length leaves the element as it was, but perhaps out of bounds.
    fn overlap(&mut self) {
        self.pointer();
        self.emit([Store(7)]);
        let index = self.below(LENGTH as usize) as i32;
        let field_0 = i32::from(self.edition != Edition::Handout);
        let used = self.pick(&[
            vec![Const(index), ArrayLoad(Word)],
            vec![Const(index), ArrayLoad(Word)],
            vec![Const(index), ArrayLoad(Byte)],
            vec![GetField((index + 1 - field_0) as i16)],
            vec![ArrayLength],
        ]);
        let add_to_local = [&[Load(0), Load(7)], &used[..], &[Arithmetic(Add), Store(0)]].concat();
        if self.below(3) == 0 {
            self.emit([Load(7), Const(index), Const(LENGTH), ArrayStore(Word)]);
        } else {
            self.emit(add_to_local.clone());
        }

        // The word to change, counted from the array's length, and how far before it to point.
        let word = self.pick(&[0, 0, index + 1, index / 4 + 1, index + 2]);
        let before = 1 + self.below(2) as i32;
        let value = Const(self.pick(&[index, index, index + 1, LENGTH + 3]));
        self.emit([Load(7), Const(word - before), Arithmetic(Add)]);
        match self.below(4) {
            0 => self.emit([Const(before - 1), value, ArrayStore(Word)]),
            1 => self.emit([Const(4 * before - 1), value, ArrayStore(Byte)]),
            _ => self.emit([value, PutField((before - field_0) as i16)]),
        }
        self.emit(add_to_local);
        // With its length mended, the array does not end the run later.
        self.emit([Load(7), Const(field_0), Arithmetic(Sub), Const(LENGTH), PutField(0)]);
    }

    fn change_pointer(&mut self) {
        match self.below(6) {
            0 | 1 => self.pointer(),
            2 => {
                let (length, element) = (self.pick(&[8, 9, 13]), self.pick(&[Word, Byte]));
                if self.dares() {
                    self.number()
                } else {
                    self.emit([Const(length)])
                }
                self.emit([NewArray(element)]);
            }
            3 => {
                let words = self.pick(&[0, 1, 6]);
                self.emit([New(words), Store(7), Load(7), Const(LENGTH), PutField(0), Load(7)]);
                if self.edition != Edition::Handout {
                    self.emit([Const(1), Arithmetic(Add)]);
                }
            }
            _ => {
                let offset = self.below(LENGTH as usize) as i32;
                self.emit([Const(2), Const(offset), Arithmetic(Add)]);
            }
        }
        let [_, store] = self.variable(POINTERS);
        self.emit([store]);
    }

    fn counted_loop(&mut self, most_statements: usize) {
        let counter = COUNTERS + self.loops.len() as u8;
        let [top, body, end] = [(); 3].map(|()| self.code.label());
        self.emit([Const(0), Store(counter)]);
        if self.below(12) == 1 {
            self.test(body);
        }
        self.code.bind(top);
        if self.below(8) == 1 {
            self.emit([Load(counter), Const(2), JumpIf(Lt, body)]);
        }
        let bound = self.pick(&[Const(3), Const(4), GetStatic(FIXED_NUMBER)]);
        self.emit([Load(counter), bound, JumpIf(Ge, end)]);
        self.code.bind(body);
        self.loops.push(end);
        (0..=self.below(most_statements)).for_each(|_| self.statement());
        self.loops.pop();
        self.emit([Load(counter), Const(1), Arithmetic(Add), Store(counter), Jump(top)]);
        self.code.bind(end);
    }
}
