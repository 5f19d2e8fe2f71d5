//! Picks the part of a method to compile, and takes it through Cranelift.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use cranelift_codegen::binemit::{Addend, CodeOffset, Reloc};
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};

use super::emit::emit;
use super::exits::ExitPoint;
use super::flow::Flow;
use super::runtime::{Layout, MAX_FRAME_BYTES};
use super::survey::Survey;
use crate::fast::code::{Code, Global};
use crate::fast::virtual_calls::Binding;

/// The most instructions to compile at once. Of a larger method, loops are compiled one by one.
pub(super) const MAX_SIZE: usize = 2000;

/// A request for a function, with what the run has shown so far.
pub(super) struct Job {
    /// The instruction that was found hot.
    pub hot: usize,
    /// The number by which its exits will name the function.
    pub number: usize,
    /// The compiler gives up on a function with more instructions of IR than this.
    pub max_ir: usize,
    /// Whether to check nothing before a loop, as that has failed too often in this method.
    pub is_cautious: bool,
    pub constants: Vec<Constant>,
    /// For each virtual call that has run, the tables that it has met.
    pub bindings: HashMap<u32, Vec<Binding>>,
}

/// A global that is taken to keep its value.
#[derive(Clone, Copy)]
pub(super) struct Constant {
    pub global: Global,
    pub value: i32,
    /// The word that it points to: its length, if it is an array.
    pub length: Option<i32>,
}

/// The blocks that become one function.
pub(super) struct Unit {
    pub method: usize,
    pub flow: Arc<Flow>,
    pub blocks: Range<usize>,
    /// Whether it is the whole method, which can be called, or else one loop.
    pub is_whole: bool,
}

pub(super) struct MachineCode {
    pub bytes: Vec<u8>,
    pub alignment: u32,
    pub calls_of_itself: Vec<(CodeOffset, Reloc, Addend)>,
    /// The method whose calls lead here.
    pub method: Option<usize>,
    pub arguments: usize,
    /// The most words of the VM's stack that its frame and those that it opens would take.
    pub reach: usize,
}

pub(super) struct Compiled {
    pub code: MachineCode,
    pub unit: Unit,
    pub was_cautious: bool,
    pub exits: Vec<ExitPoint>,
    /// Its virtual calls, each with the number of tables that it knows.
    pub virtual_calls: Vec<(u32, usize)>,
}

#[derive(Clone)]
pub(super) struct Compiler {
    pub code: Arc<Code>,
    pub survey: Arc<Survey>,
    pub layout: Layout,
    pub isa: OwnedTargetIsa,
    flows: HashMap<usize, Option<Arc<Flow>>>,
}

/// Cranelift's back end for this processor, if it has one.
pub(super) fn host_isa() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    for (name, value) in [
        // `emit` folds, reuses and hoists by itself. Cranelift's optimiser would only take time,
        // and copy arithmetic into the blocks between the checks.
        ("opt_level", "none"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("unwind_info", "false"),
        // Every call then takes some stack, which is how the runtime bounds their number.
        ("preserve_frame_pointers", "true"),
        // Windows commits a stack only one page at a time.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).ok()?;
    }
    cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
}

impl Compiler {
    pub fn new(code: Arc<Code>, survey: Arc<Survey>, layout: Layout, isa: OwnedTargetIsa) -> Self {
        Compiler { code, survey, layout, isa, flows: HashMap::new() }
    }

    pub fn flow(&mut self, method: usize) -> Option<Arc<Flow>> {
        let analyse =
            || Flow::new(&self.code, self.survey.methods[method].ops.clone()).map(Arc::new);
        self.flows.entry(method).or_insert_with(analyse).clone()
    }

    /// A method that is called again is compiled whole. Of one that runs once, such as `main`,
    /// only the outermost loop around the hot instruction is worth the time.
    fn unit(&mut self, hot: usize) -> Option<Unit> {
        let method = self.code.routine_number(hot);
        let flow = self.flow(method)?;
        let outline = &self.survey.methods[method];
        if outline.size <= MAX_SIZE && (!outline.runs_once || hot == outline.ops.start) {
            return Some(Unit { method, blocks: 0..flow.blocks.len(), flow, is_whole: true });
        }
        let most_ops = MAX_SIZE * outline.ops.len() / outline.size;
        let loops = flow.loops_around(flow.block_of(hot)?);
        let loops = loops.filter_map(|header| Some(header..flow.blocks[header].heads?.end));
        let blocks = loops
            .take_while(|blocks| flow.ops_in(blocks.clone()).nth(most_ops).is_none())
            .last()?;
        Some(Unit { method, flow, blocks, is_whole: false })
    }

    pub fn compile(&mut self, job: &Job) -> Option<Compiled> {
        let unit = self.unit(job.hot)?;
        let emitted = emit(self, job, &unit)?;
        let arguments = emitted.function.signature.params.len();
        let mut context = Context::for_function(emitted.function);
        let compiled = context.compile(&*self.isa, &mut ControlPlane::default());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let compiled = compiled.ok().filter(|compiled| compiled.frame_size <= MAX_FRAME_BYTES)?;

        let calls_of_itself = compiled.buffer.relocs().iter().map(|reloc| {
            matches!(reloc.target, FinalizedRelocTarget::ExternalName(ExternalName::User(_)))
                .then_some((reloc.offset, reloc.kind, reloc.addend))
        });
        let code = MachineCode {
            bytes: compiled.code_buffer().to_vec(),
            alignment: compiled.buffer.alignment,
            calls_of_itself: calls_of_itself.collect::<Option<_>>()?,
            method: unit.is_whole.then_some(unit.method),
            arguments,
            reach: emitted.reach,
        };
        Some(Compiled {
            code,
            unit,
            was_cautious: job.is_cautious,
            exits: emitted.exits,
            virtual_calls: emitted.virtual_calls,
        })
    }
}
