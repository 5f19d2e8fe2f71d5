//! Adds the steps that build a syntax tree: a mark where a node starts, and a close where it ends.
//!
//! `E = id @left "+" E.` marks its start once. It closes a node there after the `id`, and again
//! after each right operand, so every further node holds the one before it as its left operand.

use super::planner::Planner;
use super::steps::{MarkId, Step, StepKind, TreeStep, any_step};
use crate::middle::grammar::{Branch, Node, NodeKind};
use crate::middle::tree::Makes;

const START: MarkId = MarkId(0);

fn step<'g>(step: TreeStep) -> Step<'g> {
    StepKind::Tree(step).into()
}

impl<'g> Planner<'g, '_> {
    fn new_mark(&mut self) -> MarkId {
        self.marks += 1;
        MarkId(self.marks)
    }

    fn own_node(&self) -> Option<cocors_runtime::parser::Rule> {
        let shape = self.shape?;
        shape
            .rule_of(self.production)
            .filter(|_| matches!(shape.makes[self.production.0], Makes::OwnNode(_)))
    }

    /// For the steps of a whole production.
    pub fn add_own_node(&self, steps: &mut Vec<Step<'g>>) {
        if let Some(rule) = self.own_node() {
            let operators = usize::from(self.grammar[self.production].has_levels());
            steps.insert(steps.len() - operators, step(TreeStep::Close(START, rule)));
        }
        let uses_start = |step: &StepKind| {
            matches!(
                step,
                StepKind::Tree(TreeStep::Close(START, _) | TreeStep::CloseOperator(START, _))
            )
        };
        if any_step(steps, &uses_start) {
            steps.insert(0, step(TreeStep::Mark(START)));
        }
    }

    /// For the steps of an alternative or an operator.
    pub fn add_node_of(&mut self, branch: &Branch, steps: &mut Vec<Step<'g>>) {
        let rule = self.shape.and_then(|shape| shape.rule_of_branch(branch));
        if branch.level_after_operand().is_some() {
            let mut rules = rule.into_iter().chain(self.own_node());
            steps.extend(rules.next().map(|inner| step(TreeStep::CloseOperator(START, inner))));
            steps.extend(rules.next().map(|outer| step(TreeStep::Close(START, outer))));
        } else if let Some(rule) = rule {
            let mark = self.new_mark();
            steps.insert(0, step(TreeStep::Mark(mark)));
            steps.push(step(TreeStep::Close(mark, rule)));
        }
    }

    /// The steps before and after a symbol with a label.
    pub fn labelling(&mut self, node: &Node) -> Option<[Step<'g>; 2]> {
        let (shape, label) = self.shape.and_then(|shape| Some((shape, shape.label_of(node)?)))?;
        let labelling = match &node.kind {
            NodeKind::Call(call) if shape.makes[call.production.0] == Makes::Parts => {
                TreeStep::LabelParts
            }
            NodeKind::Call(_) => TreeStep::LabelNode,
            _ => TreeStep::LabelToken,
        };
        let mark = self.new_mark();
        Some([step(TreeStep::Mark(mark)), step(labelling(mark, label))])
    }
}
