//! The verifier: finds the reachable code, its methods, and the stack depth at each instruction.
//!
//! Object files have no signatures, so a method's result is known only once one of its `return`s
//! is reached. The code after a call waits until then; each instruction is visited once.
//!
//! Every run starts with the plain verifier, which only decides whether the code is tidy. For a
//! compiler's author there is a *strict* one. It has an [`outline`] of the code, by which it
//! refuses stray [`jumps`] and finds whom to [`blame`].

mod allocations;
mod blame;
mod calls;
mod flows;
mod jumps;
mod outline;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use crate::decode::decode;
use crate::edition::Dialect;
use crate::finding::{Finding, Flaw};
use crate::method_table::Recogniser;
use crate::stack_engine::MAX_DEPTH;
use crate::{Address, Decoded, Instruction, MethodName, ObjectFile};
pub(crate) use allocations::{small_objects, wrong_elements};
use calls::Selector;
pub(crate) use outline::Outline;

/// The verifier stops after this many findings.
const MAX_FINDINGS: usize = 100;

/// What the verifier learnt. It is complete and consistent only if there are no findings.
#[derive(Debug, Default)]
pub(crate) struct Analysis {
    pub sites: BTreeMap<Address, Site>,
    pub methods: Vec<Method>,
    /// Each method but the start-up code, by the address of its `enter`.
    pub entries: HashMap<Address, MethodId>,
    /// The methods that virtual calls can reach, each with its name.
    pub implementations: Vec<(MethodName, MethodId)>,
    /// The static data that method tables take.
    pub table_words: HashSet<usize>,
    /// For the first word of each entry of a table: its method, and the word after the entry.
    table_entries: HashMap<usize, (Address, usize)>,
    pub findings: Vec<Finding>,
}

/// A reachable instruction.
#[derive(Debug)]
pub(crate) struct Site {
    pub decoded: Decoded,
    pub method: MethodId,
    /// The method's values on the expression stack before it.
    pub depth: usize,
    /// For a call, the depth after it; `None` if it never returns.
    pub depth_after_call: Option<usize>,
    /// For a call, the method that gave that depth.
    callee: Option<MethodId>,
    /// The site that it was first reached from. A method's first site names itself.
    from: Address,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MethodId(pub usize);

impl MethodId {
    /// What runs before the first `enter`, if anything does. It has no frame.
    pub const START_UP: MethodId = MethodId(0);
}

#[derive(Debug, Default)]
pub(crate) struct Method {
    pub entry: Address,
    pub params: u8,
    pub locals: u8,
    /// How many values it returns; `None` if it never returns.
    pub results: Option<usize>,
    first_return: Address,
    /// Calls that wait for `results`.
    callers: Vec<Address>,
    /// The names under which it is called through tables.
    names: Vec<MethodName>,
}

/// A way for control to go.
#[derive(Clone, Copy)]
struct Edge {
    from: Address,
    to: Address,
    method: MethodId,
    depth: usize,
}

/// How the verifier learns which methods an `invokevirtual` calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dispatch {
    /// From the tables that the code seems to fill.
    Predicted,
    /// From a run, through [`Verifier::observe`]. The code after the call waits until then.
    Observed,
}

pub(crate) struct Verifier {
    object: ObjectFile,
    dialect: Dialect,
    /// Only a strict verifier has one.
    outline: Option<Arc<Outline>>,
    dispatch: Dispatch,
    found: Analysis,
    edges: Vec<Edge>,
    tables: Recogniser,
    selectors: HashMap<MethodName, Selector>,
    /// Whether the start-up code fills a table.
    tables_at_start_up: bool,
    /// The method that the start-up code runs into.
    main: Option<MethodId>,
}

pub(crate) fn verify(
    object: &ObjectFile,
    dialect: Dialect,
    outline: Option<Arc<Outline>>,
) -> Analysis {
    let mut verifier = Verifier::new(object, dialect, outline, Dispatch::Predicted);
    if verifier.found.findings.is_empty() {
        verifier.check_virtual_calls();
    }
    let mut found = verifier.found;
    found.findings.sort_by_key(Finding::address);
    found
}

impl Verifier {
    /// Verifies all that can be reached from the start.
    pub fn new(
        object: &ObjectFile,
        dialect: Dialect,
        outline: Option<Arc<Outline>>,
        dispatch: Dispatch,
    ) -> Self {
        let start = object.start();
        let mut verifier = Verifier {
            object: object.clone(),
            dialect,
            outline,
            dispatch,
            found: Analysis::default(),
            edges: vec![Edge { from: start, to: start, method: MethodId::START_UP, depth: 0 }],
            tables: Recogniser::default(),
            selectors: HashMap::new(),
            tables_at_start_up: false,
            main: None,
        };
        verifier.found.methods.push(Method { entry: start, ..Method::default() });
        verifier.follow_all();
        verifier
    }

    pub fn findings(&self) -> &[Finding] {
        &self.found.findings
    }

    /// The number of parameters of the method at `entry`, if that is one.
    pub fn params_of(&self, entry: Address) -> Option<u8> {
        self.found.entries.get(&entry).map(|id| self.found.methods[id.0].params)
    }

    fn follow_all(&mut self) {
        while self.found.findings.len() < MAX_FINDINGS
            && let Some(edge) = self.edges.pop()
        {
            self.follow(edge);
        }
    }

    /// One mistake can show in many places, so each suspect is reported once.
    fn add(&mut self, finding: Finding) {
        let findings = &mut self.found.findings;
        let is_new = |old: &Finding| {
            old.address() != finding.address() && old.suspect() != finding.suspect()
        };
        if findings.len() < MAX_FINDINGS && findings.iter().all(is_new) {
            findings.push(finding);
        }
    }

    /// Reports a flaw of the instruction at the end of `edge`.
    fn report(&mut self, edge: Edge, flaw: Flaw) {
        self.add(self.blame(Finding::new(edge.to, flaw), edge));
    }

    /// The same for an instruction that has its site.
    fn report_at(&mut self, to: Address, flaw: Flaw) {
        let Site { from, method, depth, .. } = self.found.sites[&to];
        self.report(Edge { from, to, method, depth }, flaw);
    }

    fn instruction_at(&self, address: Address) -> Option<Decoded> {
        decode(self.object.code(), address, self.dialect).ok()
    }

    fn follow(&mut self, edge: Edge) {
        if edge.to.index() >= self.object.code().len() {
            return self.report_at(edge.from, Flaw::LeavesCode(edge.to));
        }
        if let Err(flaw) = self.arrive(edge) {
            self.report(edge, flaw);
        }
    }

    fn arrive(&mut self, edge: Edge) -> Result<(), Flaw> {
        let Edge { to: address, method, depth, .. } = edge;
        let entry_of = |id: MethodId| self.found.methods[id.0].entry;
        let decoded =
            decode(self.object.code(), address, self.dialect).map_err(Flaw::Undecodable)?;
        match decoded.instruction {
            Instruction::Enter { .. } if method == MethodId::START_UP => {
                return self.enter_main(edge);
            }
            Instruction::Enter { .. } => return Err(Flaw::FallsIntoMethod(entry_of(method))),
            Instruction::Return if method != MethodId::START_UP => {
                let from = &self.found.sites[&edge.from].decoded.instruction;
                if *from != Instruction::Exit {
                    return Err(Flaw::ReturnWithoutExit);
                }
            }
            _ => {}
        }
        match self.found.sites.get(&address) {
            Some(site) if site.method != method => {
                Err(Flaw::SharedCode(entry_of(site.method), entry_of(method)))
            }
            Some(site) if site.depth != depth => {
                Err(Flaw::UnevenJoin { one: site.depth, other: depth })
            }
            Some(_) => Ok(()),
            None => {
                self.claim(edge, &decoded)?;
                self.check_operands(edge, &decoded.instruction);
                self.pass(edge, decoded)
            }
        }
    }

    /// Records a newly reached instruction.
    fn claim(&mut self, edge: Edge, decoded: &Decoded) -> Result<(), Flaw> {
        let Edge { from, to: address, method, depth } = edge;
        if let Some((&other, site)) = self.found.sites.range(..decoded.next).next_back()
            && site.decoded.next > address
        {
            return Err(Flaw::Overlap(other));
        }
        let site = Site {
            decoded: decoded.clone(),
            method,
            depth,
            depth_after_call: None,
            callee: None,
            from,
        };
        self.found.sites.insert(address, site);
        Ok(())
    }

    /// These flaws leave the stack depth known, so the verifier carries on after them.
    fn check_operands(&mut self, edge: Edge, instruction: &Instruction<Address>) {
        use Instruction as I;
        let method = edge.method;
        let locals = self.found.methods[method.0].locals;
        let data_words = self.object.data_words();
        let flaw = match *instruction {
            I::Load(_) | I::Store(_) | I::Inc(..) | I::Exit if method == MethodId::START_UP => {
                Flaw::NoFrame
            }
            I::Load(local) | I::Store(local) | I::Inc(local, _) if local >= locals => {
                Flaw::LocalOutsideFrame { local, locals }
            }
            I::GetStatic(global) | I::PutStatic(global) if u32::from(global) >= data_words => {
                Flaw::GlobalOutsideData { global, data_words }
            }
            I::GetField(..0) | I::PutField(..0) => Flaw::NegativeField,
            _ => return,
        };
        self.report(edge, flaw);
    }

    fn jump(&mut self, edge: Edge) {
        match self.stray_jump(edge) {
            Some(finding) => self.add(finding),
            None => self.edges.push(edge),
        }
    }

    /// Queues the edges that leave the instruction at the end of `edge`.
    fn pass(&mut self, edge: Edge, decoded: Decoded) -> Result<(), Flaw> {
        let Edge { to: address, method, depth, .. } = edge;
        let (needed, pushed) = decoded.instruction.stack_effect();
        let depth = depth.checked_sub(needed).ok_or(Flaw::Underflow { needed, depth })? + pushed;
        if depth > MAX_DEPTH {
            return Err(Flaw::TooDeep);
        }
        let towards = |to| Edge { from: address, to, method, depth };
        match decoded.instruction {
            Instruction::Jump(target) => {
                self.jump(towards(target));
                return Ok(());
            }
            Instruction::Call(target) => return self.call(address, target),
            Instruction::InvokeVirtual(_) if self.dispatch == Dispatch::Observed => return Ok(()),
            Instruction::InvokeVirtual(name) => return self.call_virtual(address, name),
            Instruction::Return => return self.returns(address, method, depth),
            Instruction::Trap(_) => return Ok(()),
            Instruction::JumpIf(_, target) => self.jump(towards(target)),
            Instruction::Exit => {
                let next = self.instruction_at(decoded.next).map(|next| next.instruction);
                if next != Some(Instruction::Return) {
                    return Err(Flaw::ExitWithoutReturn);
                }
            }
            Instruction::PutStatic(global) => {
                let from = self.found.sites.get(&edge.from).map(|site| &site.decoded.instruction);
                if let Some(&Instruction::Const(value)) = from
                    && let Some(entry) = self.tables.store(global, value)
                {
                    self.add_table_entry(entry, method);
                }
            }
            _ => {}
        }
        // Last in, first out: straight code is seen in order, as the table recogniser needs.
        self.edges.push(towards(decoded.next));
        Ok(())
    }
}
