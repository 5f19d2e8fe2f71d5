//! The symbol table: objects, types and scopes.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use crate::code::Label;
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnumId(usize);

/// Two types are "the same" in the definitions' sense exactly when they are `==`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Type {
    /// The type of something already reported. It fits everywhere, so no second message follows.
    #[default]
    Error,
    Void,
    Null,
    Int,
    Char,
    Bool,
    Set,
    Class(ClassId),
    Array(Element),
}

/// What an array can hold: arrays have one dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Int,
    Char,
    Bool,
    Set,
    Class(ClassId),
}

impl From<Element> for Type {
    fn from(element: Element) -> Type {
        match element {
            Element::Int => Type::Int,
            Element::Char => Type::Char,
            Element::Bool => Type::Bool,
            Element::Set => Type::Set,
            Element::Class(class) => Type::Class(class),
        }
    }
}

impl Type {
    pub fn is_reference(self) -> bool {
        matches!(self, Type::Class(_) | Type::Array(_) | Type::Set | Type::Null)
    }

    /// The type of an array's elements.
    pub fn element(self) -> Type {
        if let Type::Array(element) = self { element.into() } else { Type::Error }
    }

    pub fn same(self, other: Type) -> bool {
        self == other || self == Type::Error || other == Type::Error
    }

    pub fn compatible(self, other: Type) -> bool {
        self.same(other)
            || self == Type::Null && other.is_reference()
            || other == Type::Null && self.is_reference()
    }
}

/// A declared name.
#[derive(Clone, Debug)]
pub struct Obj<'src> {
    pub name: &'src str,
    /// The name in its declaration; empty if it is predeclared.
    pub span: Span,
    pub kind: ObjKind,
    /// For a method, the type of its result.
    pub ty: Type,
    /// A method's parameters, without the receiver.
    pub params: Vec<ObjId>,
    /// A method's other variables.
    pub locals: Vec<ObjId>,
    /// Whether it is a method without a body.
    pub is_abstract: bool,
}

impl<'src> Obj<'src> {
    pub fn new(name: &'src str, span: Span, kind: ObjKind, ty: Type) -> Self {
        Obj { name, span, kind, ty, params: Vec::new(), locals: Vec::new(), is_abstract: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjKind {
    Const(i32),
    Type,
    /// A type that stands for `int`, and has constants.
    Enum(EnumId),
    Global(usize),
    Local(usize),
    /// Numbered from 0 across the class and its bases; a method table's word is not counted.
    Field(usize),
    /// A static method, and where it starts.
    Function(Label),
    /// A method of a class, and where it starts.
    Method(Label),
    Builtin(Builtin),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Chr,
    Ord,
    Len,
    Add,
    AddAll,
}

impl ObjKind {
    pub fn is_type(self) -> bool {
        matches!(self, Self::Type | Self::Enum(_))
    }

    pub fn is_method(self) -> bool {
        matches!(self, Self::Function(_) | Self::Method(_) | Self::Builtin(_))
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Const(_) => "constant",
            Self::Type | Self::Enum(_) => "type",
            Self::Global(_) | Self::Local(_) => "variable",
            Self::Field(_) => "field",
            Self::Function(_) | Self::Method(_) | Self::Builtin(_) => "method",
        }
    }
}

/// The names declared in one program, class, enumeration or method.
#[derive(Clone, Debug, Default)]
pub struct Scope<'src> {
    /// A name is hashed again in each base class, so the hash is a quick one.
    by_name: HashMap<&'src str, ObjId>,
    in_order: Vec<ObjId>,
}

impl Scope<'_> {
    pub fn get(&self, name: &str) -> Option<ObjId> {
        self.by_name.get(name).copied()
    }

    pub fn objs(&self) -> impl Iterator<Item = ObjId> {
        self.in_order.iter().copied()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Class<'src> {
    pub name: &'src str,
    pub span: Span,
    pub base: Option<ClassId>,
    pub is_abstract: bool,
    /// How many of its own and inherited methods still have no body.
    pub unimplemented: usize,
    /// A base class was refused, so whatever the class seems to lack may have been there.
    pub lost_base: bool,
    /// Its own fields and methods.
    pub members: Scope<'src>,
    /// How many fields it has, with the inherited ones.
    pub fields: usize,
    /// Its own methods.
    pub methods: Vec<ObjId>,
    /// The address of its method table in the static data, if it has objects and methods.
    pub table: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Enum<'src> {
    pub name: &'src str,
    pub constants: Scope<'src>,
}

/// Every object of the program, and the scopes that are open. Scopes nest no deeper than
/// universe, program, class (with its bases), receiver, method.
#[derive(Clone, Debug)]
pub struct Tab<'src> {
    objs: Vec<Obj<'src>>,
    classes: Vec<Class<'src>>,
    pub enums: Vec<Enum<'src>>,
    universe: Scope<'src>,
    pub program: Scope<'src>,
    /// The class being declared.
    pub class: Option<ClassId>,
    /// The enumeration being declared.
    pub enumeration: Option<EnumId>,
    /// Holds `this`, apart from the method's own names so that those can hide it.
    receiver: Scope<'src>,
    method: Option<Scope<'src>>,
}

impl Default for Tab<'_> {
    fn default() -> Self {
        let mut tab = Tab {
            objs: Vec::new(),
            classes: Vec::new(),
            universe: Scope::default(),
            program: Scope::default(),
            class: None,
            enums: Vec::new(),
            enumeration: None,
            receiver: Scope::default(),
            method: None,
        };
        for (name, kind, ty) in [
            ("int", ObjKind::Type, Type::Int),
            ("char", ObjKind::Type, Type::Char),
            ("bool", ObjKind::Type, Type::Bool),
            ("set", ObjKind::Type, Type::Set),
            ("false", ObjKind::Const(0), Type::Bool),
            ("true", ObjKind::Const(1), Type::Bool),
            ("null", ObjKind::Const(0), Type::Null),
            ("eol", ObjKind::Const(b'\n'.into()), Type::Char),
            ("chr", ObjKind::Builtin(Builtin::Chr), Type::Char),
            ("ord", ObjKind::Builtin(Builtin::Ord), Type::Int),
            ("len", ObjKind::Builtin(Builtin::Len), Type::Int),
            ("add", ObjKind::Builtin(Builtin::Add), Type::Void),
            ("addAll", ObjKind::Builtin(Builtin::AddAll), Type::Void),
        ] {
            tab.insert(Obj::new(name, Span::default(), kind, ty));
        }
        tab.universe = std::mem::take(&mut tab.program);
        tab
    }
}

impl<'src> Tab<'src> {
    /// Declares `obj` in the innermost scope. If the scope has that name already, the name keeps
    /// its meaning, and the earlier object comes back too.
    pub fn insert(&mut self, obj: Obj<'src>) -> (ObjId, Option<ObjId>) {
        let id = ObjId(self.objs.len());
        let scope = match (&mut self.method, self.class, self.enumeration) {
            (Some(method), ..) => method,
            (None, Some(class), _) => &mut self.classes[class.0].members,
            (None, None, Some(id)) => &mut self.enums[id.0].constants,
            (None, None, None) => &mut self.program,
        };
        let first = *scope.by_name.entry(obj.name).or_insert(id);
        scope.in_order.push(id);
        self.objs.push(obj);
        (id, (first != id).then_some(first))
    }

    pub fn add_class(&mut self, class: Class<'src>) -> ClassId {
        self.classes.push(class);
        ClassId(self.classes.len() - 1)
    }

    pub fn add_enum(&mut self, name: &'src str) -> EnumId {
        self.enums.push(Enum { name, constants: Scope::default() });
        EnumId(self.enums.len() - 1)
    }

    /// Every object, whatever its scope.
    pub fn all(&self) -> impl Iterator<Item = &Obj<'src>> {
        self.objs.iter()
    }

    pub fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len()).map(ClassId)
    }

    pub fn open_method(&mut self) {
        self.method = Some(Scope::default());
        if let Some(class) = self.class {
            self.insert(Obj::new("this", Span::default(), ObjKind::Local(0), Type::Class(class)));
            self.receiver = self.method.replace(Scope::default()).unwrap_or_default();
        }
    }

    pub fn close_method(&mut self) {
        self.method = None;
        self.receiver = Scope::default();
    }

    /// The open scopes, innermost first.
    fn scopes(&self) -> impl Iterator<Item = &Scope<'src>> {
        let classes = self.lineage(self.class).map(|class| &self[class].members);
        let inner = self.method.iter().chain([&self.receiver]);
        inner.chain(classes).chain([&self.program, &self.universe])
    }

    pub fn find(&self, name: &str) -> Option<ObjId> {
        self.scopes().find_map(|scope| scope.get(name))
    }

    pub fn visible(&self) -> impl Iterator<Item = ObjId> {
        self.scopes().flat_map(Scope::objs)
    }

    /// `class`, its base, the base of that, and so on.
    pub fn lineage(&self, class: Option<ClassId>) -> impl Iterator<Item = ClassId> {
        std::iter::successors(class, |&class| self[class].base)
    }

    /// The members of `class` and its bases that are called `name`; the first hides the rest.
    pub fn members_named(&self, class: ClassId, name: &str) -> impl Iterator<Item = ObjId> {
        self.lineage(Some(class)).filter_map(move |class| self[class].members.get(name))
    }

    /// The method that a table of `class` has for `name`, even if a field hides it.
    pub fn method_named(&self, class: ClassId, name: &str) -> Option<ObjId> {
        self.members_named(class, name).find(|&obj| self[obj].kind.is_method())
    }

    /// All members of `class`, its own first, with the hidden and overridden ones.
    pub fn members(&self, class: ClassId) -> impl Iterator<Item = ObjId> {
        self.lineage(Some(class)).flat_map(|class| self[class].members.objs())
    }

    pub fn assignable(&self, source: Type, target: Type) -> bool {
        match (source, target) {
            (Type::Class(from), Type::Class(to)) => {
                self[from].lost_base || self.lineage(Some(from)).any(|c| c == to)
            }
            (Type::Null, _) if target.is_reference() => true,
            _ => source.same(target),
        }
    }

    pub fn type_name(&self, ty: Type) -> String {
        match ty {
            Type::Error => "?".into(),
            Type::Void => "void".into(),
            Type::Null => "null".into(),
            Type::Int => "int".into(),
            Type::Char => "char".into(),
            Type::Bool => "bool".into(),
            Type::Set => "set".into(),
            Type::Class(class) => self[class].name.into(),
            Type::Array(element) => self.type_name(element.into()) + "[]",
        }
    }

    /// A method's header, such as `int max(int a, int b)`.
    pub fn signature(&self, method: ObjId) -> String {
        let typed = |&obj: &ObjId| format!("{} {}", self.type_name(self[obj].ty), self[obj].name);
        let params: Vec<_> = self[method].params.iter().map(typed).collect();
        format!("{}({})", typed(&method), params.join(", "))
    }
}

impl<'src> Index<ObjId> for Tab<'src> {
    type Output = Obj<'src>;
    fn index(&self, id: ObjId) -> &Obj<'src> {
        &self.objs[id.0]
    }
}

impl IndexMut<ObjId> for Tab<'_> {
    fn index_mut(&mut self, id: ObjId) -> &mut Self::Output {
        &mut self.objs[id.0]
    }
}

impl<'src> Index<ClassId> for Tab<'src> {
    type Output = Class<'src>;
    fn index(&self, id: ClassId) -> &Class<'src> {
        &self.classes[id.0]
    }
}

impl IndexMut<ClassId> for Tab<'_> {
    fn index_mut(&mut self, id: ClassId) -> &mut Self::Output {
        &mut self.classes[id.0]
    }
}

impl<'src> Index<EnumId> for Tab<'src> {
    type Output = Enum<'src>;
    fn index(&self, id: EnumId) -> &Enum<'src> {
        &self.enums[id.0]
    }
}
