//! For each flaw, what a compiler has usually got wrong.

use super::flaw::{Flaw, Landing, Needed, Store};
use crate::Element;

pub(crate) const UNPATCHED: &str = "a forward jump is written before its target is known, and \
    this one seems never to have been patched (`fixup`)";

impl Flaw {
    pub(super) fn advice(&self) -> &'static str {
        use Flaw::*;
        match self {
            StrayJump { landing: Landing::Itself, .. } => UNPATCHED,
            StrayJump { .. } | Overlap(_) | SharedCode(..) | BranchIntoMethod(_) => {
                "check how the operands of jumps are computed and patched"
            }
            Undecodable(_) | LeavesCode(_) | FallsIntoMethod(_) => {
                "a method must end in `exit; return`, and a function in `trap 1`; also check \
                 that each operand is written with its full size"
            }
            CallWithoutEnter(_) => {
                "a method's address must be noted just before its `enter` is written, and `chr`, \
                 `ord` and `len` have none unless the compiler writes code for them"
            }
            LocalOutsideFrame { .. } | FrameTooSmall { .. } => {
                "the second operand of `enter` must count the parameters and all the locals, \
                 which are numbered from 0 in each method"
            }
            NoFrame => {
                "`mainPC` in the header must be the address of the `enter` of `main`, or of \
                 start-up code that runs into it"
            }
            ExitWithoutReturn | ReturnWithoutExit => "each way out of a method is `exit; return`",
            GlobalOutsideData { .. } => {
                "the data size in the header must count every global, and the method tables too"
            }
            NegativeField => "`arraylength` gives an array's length",
            Underflow { .. } => {
                "an operand was not loaded: a designator becomes a value only when it is loaded, \
                 `print` takes a width too, and `a[i]++` needs `dup2`"
            }
            TooDeep | UnevenJoin { .. } | Leftovers { .. } => {
                "each statement must leave the expression stack empty; is an unused result not popped?"
            }
            UnevenResults { .. } => {
                "a function pushes its result before each `exit`, and ends in `trap 1`, not in `exit; return`"
            }
            NoSuchMethod(_) | AmbiguousMethod(_) => {
                "the code may be right; `--check` follows each call as the run makes it"
            }
            UnlikeOverride(_) => {
                "an override must take and return as many values as the method that it overrides"
            }
            ObjectTooSmall { .. } | FieldOutsideObject { .. } => {
                "`new` must make room for every field, with the inherited ones and the word for the \
                 method table, and count in the edition's unit"
            }
            WrongElement(Element::Byte) => {
                "only an array of `char` is made by `newarray 0`, and it needs `baload` and `bastore`; \
                 both must go by the type of the elements"
            }
            WrongElement(Element::Word) => {
                "an array of `char` must be made by `newarray 0`, and any other needs `aload` and \
                 `astore`; both must go by the type of the elements"
            }
            Null { is_unset: true } => {
                "nothing was ever stored in this variable: the program may lack a `new`, or the \
                 compiler has stored the pointer elsewhere"
            }
            Null { is_unset: false } => {
                "the program may really use `null`; if not, a 0 has taken the pointer's place on the stack"
            }
            WrongValue { needed: Needed::Table, .. } => {
                "after the arguments, load the receiver again and take its table with `getfield 0`"
            }
            WrongValue { .. } => {
                "the operands may be in the wrong order, or one may come from the wrong variable; \
                 an object or array goes first, then the index, then the value"
            }
            NoReceiver => {
                "a call pushes the object and then the arguments, and the first operand of `enter` \
                 counts them all, `this` too"
            }
            TableNotSet => {
                "after `new`, store the address of the class's table in the object: `dup; const; putfield 0`"
            }
            TableNotFilled(_) => {
                "the code that fills the tables must run first, so `mainPC` must not skip it"
            }
            NotInTable { .. } => {
                "a table lists the inherited methods too and ends in -2; and field 0 holds its \
                 address, so the declared fields start at 1"
            }
            Overflow { store: Store::ExpressionStack, .. } => {
                "the code may be right, but the course's VM stops here: an operand waits during a \
                 call, as `n` does in `n + sum(n - 1)`; --stack lifts this limit"
            }
            Overflow { store: Store::MethodStack, .. } => {
                "the code may be right, but the course's VM stops here: each open call takes its \
                 locals and two more words; --stack lifts this limit"
            }
            Overflow { store: Store::Heap, .. } => {
                "the code may be right, but the course's VM stops here, as it never frees memory; \
                 --heap lifts this limit"
            }
            SignedOperand { .. } => {
                "a compiler for the course's VM must refuse a program that needs so large an operand"
            }
        }
    }
}
