//! A compiled program, and the listings that show the compiler's work.

use std::fmt::{self, Write};
use std::ops::Range;

use cocors_kit::counted;
use mjvm::{Address, Edition, ObjectFile, Program};

use crate::Vm;
use crate::diagnostic::Diagnostic;
use crate::encode::Encoded;
use crate::sema::{Body, Sema};
use crate::span::{Lines, Span};
use crate::symtab::{ObjId, ObjKind, Tab, Type};

/// A program without errors.
///
/// ```
/// let source = "program P\nint n;\n{ void main() { n = 7; } }";
/// let compiled = mj_attrgrammar::compile(source, None).unwrap();
/// assert!(compiled.object().to_bytes().starts_with(b"MJ"));
/// assert!(compiled.symbols().contains("global 0: int n"));
/// assert!(compiled.listing().contains("putstatic 0"));
///
/// let place = compiled.locate(mjvm::Address(3)).unwrap();
/// assert_eq!((&source[place.span], place.method.as_deref()), ("7", Some("main")));
/// ```
#[derive(Clone, Debug)]
pub struct Compiled<'src> {
    source: &'src str,
    name: &'src str,
    tab: Tab<'src>,
    bodies: Vec<Body>,
    encoded: Encoded,
    warnings: Vec<Diagnostic>,
}

/// Where an instruction comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The source text, as a range of bytes.
    pub span: Range<usize>,
    /// The method, as `name` or `Class.name`; none for the code that fills the method tables.
    pub method: Option<String>,
}

/// A variable that the program declares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable<'src> {
    /// As in the source.
    pub name: &'src str,
    /// Its method, named as in a [`Place`]; none for a global.
    pub method: Option<String>,
    /// Which word of the frame or of the static data it is.
    pub number: usize,
}

impl<'src> Compiled<'src> {
    pub(crate) fn new(
        source: &'src str,
        sema: Sema<'src>,
        encoded: Encoded,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        let Sema { program_name, tab, bodies, .. } = sema;
        Compiled { source, name: program_name.text, tab, bodies, encoded, warnings }
    }

    /// The object file.
    pub fn object(&self) -> &ObjectFile {
        &self.encoded.object
    }

    /// The edition for whose machine the code is encoded.
    pub fn edition(&self) -> Edition {
        self.vm().edition()
    }

    /// The machine for which the code is encoded.
    pub fn vm(&self) -> Vm {
        self.encoded.vm
    }

    /// The warnings.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The source of the instruction at `address`, such as one in a [`mjvm::RunError`].
    /// The methods that `mjc` adds for sets and `findAny` have none, but their calls do.
    pub fn locate(&self, address: Address) -> Option<Place> {
        let places = &self.encoded.places;
        let (_, span) = places[places.binary_search_by_key(&address, |place| place.0).ok()?];
        if span == Span::default() {
            return None;
        }
        let body = self.bodies.get(self.bodies.partition_point(|body| body.span.end < span.end));
        let body = body.filter(|body| self.tab[body.method].span.start <= span.start);
        Some(Place { span: span.into(), method: body.map(|body| self.name_of(body)) })
    }

    fn name_of(&self, body: &Body) -> String {
        match (body.class, self.tab[body.method].name) {
            (Some(class), name) => format!("{}.{name}", self.tab[class].name),
            (None, name) => name.to_owned(),
        }
    }

    /// The globals, and then each method's parameters and locals, as a debugger needs them.
    ///
    /// ```
    /// let source = "class P int g; class C { { void f(int a) int b; {} } } { void main() {} }";
    /// let all = mj_attrgrammar::compile(source, None).unwrap().variables();
    /// let names: Vec<_> = all.iter().map(|it| (it.method.as_deref(), it.name)).collect();
    /// let of_f = |name| (Some("C.f"), name);
    /// assert_eq!(names, [(None, "g"), of_f("this"), of_f("a"), of_f("b")]);
    /// assert_eq!(all[3].number, 2);
    /// ```
    pub fn variables(&self) -> Vec<Variable<'src>> {
        let variable = |id: ObjId, method: Option<String>| match self.tab[id].kind {
            ObjKind::Global(number) | ObjKind::Local(number) => {
                Some(Variable { name: self.tab[id].name, method, number })
            }
            _ => None,
        };
        let mut all: Vec<_> = self.tab.program.objs().filter_map(|id| variable(id, None)).collect();
        for body in &self.bodies {
            let (obj, method) = (&self.tab[body.method], Some(self.name_of(body)));
            all.extend(body.class.map(|_| Variable {
                name: "this",
                method: method.clone(),
                number: 0,
            }));
            let locals = obj.params.iter().chain(&obj.locals);
            all.extend(locals.filter_map(|&id| variable(id, method.clone())));
        }
        all
    }

    /// The symbol table as text: each scope's names, with their types and addresses.
    pub fn symbols(&self) -> String {
        let mut text = format!("program {}\n", self.name);
        for obj in self.tab.program.objs() {
            self.write_symbol(&mut text, obj, 1).expect("a String takes any text");
        }
        text
    }

    fn write_symbol(&self, out: &mut String, id: ObjId, depth: usize) -> fmt::Result {
        let (tab, obj) = (&self.tab, &self.tab[id]);
        let declared = || format!("{} {}", tab.type_name(obj.ty), obj.name);
        let mut inner: Vec<_> = obj.params.iter().chain(&obj.locals).copied().collect();
        let line = match (obj.kind, obj.ty) {
            (ObjKind::Const(value), Type::Char) => {
                format!("constant: {} = {:?}", declared(), char::from(value as u8))
            }
            (ObjKind::Const(value), Type::Bool) => {
                format!("constant: {} = {}", declared(), value != 0)
            }
            (ObjKind::Enum(id), _) => {
                inner.extend(tab[id].constants.objs());
                format!("enum {}", obj.name)
            }
            (ObjKind::Const(value), _) => format!("constant: {} = {value}", declared()),
            (ObjKind::Global(address), _) => format!("global {address}: {}", declared()),
            (ObjKind::Local(address), _) => format!("local {address}: {}", declared()),
            (ObjKind::Field(number), _) => {
                let offset = number + self.encoded.first_field;
                format!("field {offset}: {}", declared())
            }
            (ObjKind::Type, Type::Class(class)) => {
                let class = &tab[class];
                inner.extend(class.members.objs());
                let base = class.base.map(|base| format!(" extends {}", tab[base].name));
                let table = class.table.filter(|_| self.vm() == Vm::Belgrade);
                let table = table.map(|address| format!(", method table at {address}"));
                let (base, table) = (base.unwrap_or_default(), table.unwrap_or_default());
                let kind = if class.is_abstract { "abstract class" } else { "class" };
                format!("{kind} {}{base}: {}{table}", class.name, counted(class.fields, "field"))
            }
            _ if obj.is_abstract => format!("abstract method: {}", tab.signature(id)),
            _ => format!("method: {}", tab.signature(id)),
        };
        writeln!(out, "{}{line}", "  ".repeat(depth))?;
        inner.into_iter().try_for_each(|obj| self.write_symbol(out, obj, depth + 1))
    }

    /// The instructions as text, each run of them below the source line that it comes from.
    pub fn listing(&self) -> String {
        let mut text = String::new();
        self.write_listing(&mut text).expect("a String takes any text");
        text
    }

    fn write_listing(&self, out: &mut String) -> fmt::Result {
        const WIDEST_LINE: usize = 160;
        let (object, edition) = (self.object(), self.edition());
        let code = counted(object.code().len(), "byte");
        let data = counted(object.data_words() as usize, "word");
        writeln!(
            out,
            "; {edition} encoding: {code} of code, {data} of data, start at {}",
            object.start()
        )?;
        let program = Program::new(object.clone(), Some(edition));
        let lines = Lines::new(self.source);
        let mut shown = Some(0);
        for &(address, span) in &self.encoded.places {
            let line = (span != Span::default()).then(|| lines.line(span.start));
            match line {
                _ if std::mem::replace(&mut shown, line) == line => {}
                Some(line) => {
                    let text = self.source[lines.range(line)].chars().take(WIDEST_LINE);
                    let text: String = text.map(|c| if c.is_control() { ' ' } else { c }).collect();
                    writeln!(out, "; line {line}: {}", text.trim())?;
                }
                None => writeln!(out, "; the methods that mjc adds for sets and `findAny`")?,
            }
            match program.decode(address) {
                Ok(instruction) => writeln!(out, "{address:>7}: {instruction}")?,
                Err(error) => writeln!(out, "{address:>7}: {error}")?,
            }
        }
        Ok(())
    }
}
