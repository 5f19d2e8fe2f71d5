//! Constants in the form in which instructions use them fastest.

use crate::Condition;

/// The numbers that satisfy a comparison with a constant, as a range that may wrap around.
/// One subtraction and one comparison then test any of the six conditions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub first: i32,
    pub span: u32,
}

impl Interval {
    /// The numbers `x` with `x condition constant`, unless there are none.
    pub fn new(condition: Condition, constant: i32) -> Option<Self> {
        let (first, last) = match condition {
            Condition::Eq => (constant, constant),
            Condition::Ne => (constant.wrapping_add(1), constant.wrapping_sub(1)),
            Condition::Lt => (i32::MIN, constant.checked_sub(1)?),
            Condition::Le => (i32::MIN, constant),
            Condition::Gt => (constant.checked_add(1)?, i32::MAX),
            Condition::Ge => (constant, i32::MAX),
        };
        Some(Interval { first, span: last.wrapping_sub(first) as u32 })
    }

    #[inline(always)]
    pub fn contains(self, number: i32) -> bool {
        number.wrapping_sub(self.first) as u32 <= self.span
    }
}

/// A condition as three bits: whether it holds for less, for equal and for greater.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relation(u8);

impl Relation {
    pub fn new(condition: Condition) -> Self {
        Relation((0..3).map(|bit| u8::from(condition.holds(bit, 1)) << bit).sum())
    }

    #[inline(always)]
    pub fn holds(self, left: i32, right: i32) -> bool {
        let bit = u32::from(left >= right) + u32::from(left > right);
        u32::from(self.0) >> bit & 1 == 1
    }
}

/// A positive divisor with its scaled reciprocal, so that a multiplication does the dividing
/// (Granlund and Montgomery's method).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divisor {
    pub value: i32,
    pub reciprocal: u32,
    pub shift: u32,
}

impl Divisor {
    pub fn new(value: i32) -> Option<Self> {
        let divisor = u64::try_from(value).ok().filter(|&divisor| divisor > 0)?;
        let shift = 31 + divisor.next_power_of_two().ilog2();
        Some(Divisor { value, reciprocal: ((1 << shift) / divisor + 1) as u32, shift })
    }

    #[inline(always)]
    pub fn quotient(self, dividend: i32) -> i32 {
        let floor = (i64::from(dividend) * i64::from(self.reciprocal)) >> self.shift;
        (floor as i32).wrapping_add(i32::from(dividend < 0))
    }

    #[inline(always)]
    pub fn remainder(self, dividend: i32) -> i32 {
        dividend.wrapping_sub(self.quotient(dividend).wrapping_mul(self.value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Condition::*;

    /// Powers of two and their neighbours, of both signs, and some odd numbers.
    fn edges() -> Vec<i32> {
        let bases = (0..32).map(|bit| 1i32 << bit).chain([7, 10, 641, 1_000_003, 715_827_883]);
        let near = bases.flat_map(|base| [base.wrapping_sub(1), base, base.wrapping_add(1)]);
        near.flat_map(|number| [number, number.wrapping_neg()]).collect()
    }

    #[test]
    fn intervals_and_relations_agree_with_comparisons() {
        let edges = edges();
        for condition in [Eq, Ne, Lt, Le, Gt, Ge] {
            for &constant in &edges {
                let interval = Interval::new(condition, constant);
                for &x in &edges {
                    assert_eq!(
                        Relation::new(condition).holds(x, constant),
                        condition.holds(x, constant)
                    );
                    let inside = interval.is_some_and(|interval| interval.contains(x));
                    assert_eq!(
                        inside,
                        condition.holds(x, constant),
                        "{x} {condition:?} {constant}"
                    );
                }
            }
        }
    }

    #[test]
    fn reciprocals_agree_with_division() {
        for value in edges() {
            let divisor = Divisor::new(value);
            assert_eq!(divisor.is_some(), value > 0);
            let Some(divisor) = divisor else { continue };
            let top = i32::MAX / value * value;
            for x in edges().into_iter().chain([top, top - 1, -top, 1 - top]) {
                assert_eq!((divisor.quotient(x), divisor.remainder(x)), (x / value, x % value));
            }
        }
    }
}
