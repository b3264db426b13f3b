//! An integer point that meets linear equations and bounds, by Pugh's Omega test. Unlike a search
//! through values, it takes no longer for `48271·h ≡ 5 (mod 2³¹ − 1)` than Euclid's algorithm does.

use super::{Effort, Unsolved};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;
use whr_kernel::{Fact, Monomial, Polynomial, Sign};
use whr_spec::{Location, deep};

const WORK_OF_A_ROW: u64 = 25;

/// A value for each variable, by its index.
pub(super) type IntegerPoint = Vec<BigInt>;

pub(super) fn value_at(linear: &Polynomial, point: &IntegerPoint) -> BigInt {
    let term = |(monomial, c): &(Monomial, BigInt)| {
        monomial.first().map_or_else(|| c.clone(), |x| c * &point[x.index() as usize])
    };
    linear.terms().map(term).sum()
}

/// Each of the `facts` is an equation or a bound. A variable stays as near `preferred` as it can.
pub(super) fn integer_point(
    facts: &[Fact],
    preferred: IntegerPoint,
    effort: &mut Effort,
) -> Result<IntegerPoint, Unsolved> {
    let with_sign = |sign| {
        Vec::from_iter(facts.iter().filter(|it| it.sign == sign).map(|it| it.polynomial.clone()))
    };
    let mut omega = Omega { point: preferred, effort };
    omega.solve(with_sign(Sign::Zero), with_sign(Sign::Natural))?;
    Ok(omega.point)
}

/// Variables are eliminated on the way down, and get their values on the way back.
struct Omega<'e> {
    point: IntegerPoint,
    effort: &'e mut Effort,
}

type LinearRows = Vec<Polynomial>;

impl Omega<'_> {
    /// The `equations` are to be 0, and the `bounds` at least that.
    fn solve(&mut self, mut equations: LinearRows, bounds: LinearRows) -> Result<(), Unsolved> {
        self.effort.spend(WORK_OF_A_ROW * (1 + equations.len() + bounds.len()) as u64)?;
        deep(|| match equations.pop() {
            Some(equation) => self.by_an_equation(equation, equations, bounds),
            None => self.by_the_bounds(bounds),
        })
    }

    fn at(&mut self, x: Location) -> &mut BigInt {
        &mut self.point[x.index() as usize]
    }

    /// Solves for the first variable with the least coefficient. If that is not ±1, a change of that variable
    /// leaves of every other coefficient only its remainder, as a round of Euclid's algorithm does.
    fn by_an_equation(
        &mut self,
        equation: Polynomial,
        mut others: LinearRows,
        bounds: LinearRows,
    ) -> Result<(), Unsolved> {
        let common = varying(&equation).fold(BigInt::zero(), |gcd, (_, c)| gcd.gcd(c));
        if !equation.coefficient(&[]).is_multiple_of(&common) {
            return Err(Unsolved::Impossible);
        }
        let equation = equation.rounded();
        let Some((x, own)) = varying(&equation).min_by_key(|(_, c)| c.magnitude()) else {
            return self.solve(others, bounds);
        };
        let is_last = own.magnitude().is_one();
        let moved = equation.terms().filter(|(monomial, _)| is_last || monomial[..] != [x]);
        let change: Polynomial = moved.map(|(it, c)| (it.clone(), -c.div_floor(own))).collect();
        let changed = |row: Polynomial| match row.coefficient(&[x]) {
            c if c.is_zero() => row,
            c => row.plus(&change.scaled(c)),
        };
        others.extend((!is_last).then(|| equation.clone()));
        *self.at(x) = BigInt::zero();
        let [others, bounds] = [others, bounds].map(|rows| rows.into_iter().map(changed).collect());
        self.solve(others, bounds)?;
        let by = value_at(&change, &self.point);
        *self.at(x) += by;
        Ok(())
    }

    fn by_the_bounds(&mut self, bounds: LinearRows) -> Result<(), Unsolved> {
        let (bounds, equation) = tightest(bounds)?;
        if let Some(equation) = equation {
            return self.solve(vec![equation], bounds);
        }
        let Some((x, is_exact)) = cheapest_variable(&bounds) else { return Ok(()) };
        let with_sign = |wanted: fn(&BigInt) -> bool| {
            Vec::from_iter(bounds.iter().filter(|row| wanted(row.coefficient(&[x]))))
        };
        let (lower, upper) = (with_sign(BigInt::is_positive), with_sign(BigInt::is_negative));
        let size = |row: &Polynomial| row.coefficient(&[x]).abs();
        // The real shadow says that there is room for `x`; the dark one, that there is room for an integer.
        let shadow = |is_dark: bool| {
            let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (*low, *high)));
            let sums = pairs.map(|(low, high)| {
                let (a, b) = (size(low), size(high));
                let margin = if is_dark { (&a - 1) * (&b - 1) } else { BigInt::zero() };
                low.scaled(&b).plus(&high.scaled(&a)).minus(&Polynomial::constant(margin))
            });
            Vec::from_iter(with_sign(BigInt::is_zero).into_iter().cloned().chain(sums))
        };
        self.effort.spend(4 * WORK_OF_A_ROW * (lower.len() * upper.len()) as u64)?;
        match self.solve(Vec::new(), shadow(true)) {
            Err(Unsolved::Impossible) if !is_exact => self.solve(Vec::new(), shadow(false))?,
            dark => dark?,
        }
        if self.fit(x, &lower, &upper) {
            return Ok(());
        }
        // A point outside the dark shadow lies this near one of the lower bounds.
        let widest = upper.iter().map(|row| size(row)).max().unwrap_or_else(BigInt::one);
        for low in lower {
            let most = (size(low) * &widest - size(low) - &widest).div_floor(&widest);
            for above in (0u64..).take_while(|above| BigInt::from(*above) <= most) {
                match self.solve(vec![low.minus(&Polynomial::constant(above))], bounds.clone()) {
                    Err(Unsolved::Impossible) => {}
                    other => return other,
                }
            }
        }
        Err(Unsolved::Impossible)
    }

    /// Moves `x` between its bounds, if the other variables leave an integer there.
    fn fit(&mut self, x: Location, lower: &[&Polynomial], upper: &[&Polynomial]) -> bool {
        let room =
            |row: &&Polynomial| value_at(row, &self.point).div_floor(&row.coefficient(&[x]).abs());
        let (down, up) = (lower.iter().map(room).min(), upper.iter().map(room).min());
        if down.as_ref().zip(up.as_ref()).is_some_and(|(down, up)| (down + up).is_negative()) {
            return false;
        }
        let [down, up] = [down, up].map(|room| room.unwrap_or_default().min(BigInt::zero()));
        *self.at(x) += up - down;
        true
    }
}

fn varying(linear: &Polynomial) -> impl Iterator<Item = (Location, &BigInt)> {
    linear.terms().filter_map(|(monomial, c)| Some((*monomial.first()?, c)))
}

/// One bound for each direction, and an equation if two opposite ones leave no room between them.
fn tightest(bounds: LinearRows) -> Result<(LinearRows, Option<Polynomial>), Unsolved> {
    let mut by_direction = BTreeMap::<Polynomial, Polynomial>::new();
    for row in bounds.into_iter().map(Polynomial::rounded) {
        let direction: Polynomial = row.terms().filter(|it| !it.0.is_empty()).cloned().collect();
        if direction.is_zero() && row.coefficient(&[]).is_negative() {
            return Err(Unsolved::Impossible);
        }
        let is_tighter = |known: &Polynomial| row.coefficient(&[]) < known.coefficient(&[]);
        if !direction.is_zero() && by_direction.get(&direction).is_none_or(is_tighter) {
            by_direction.insert(direction, row);
        }
    }
    let equation = by_direction.iter().find(|(direction, row)| {
        let opposite = by_direction.get(&Polynomial::ZERO.minus(direction));
        opposite.is_some_and(|it| !(it.coefficient(&[]) + row.coefficient(&[])).is_positive())
    });
    let equation = equation.map(|(_, row)| row.clone());
    Ok((by_direction.into_values().collect(), equation))
}

/// The one whose elimination adds the fewest rows, an exact one if there is any; and whether it is.
fn cheapest_variable(bounds: &LinearRows) -> Option<(Location, bool)> {
    let mut uses = BTreeMap::<Location, [(usize, bool); 2]>::new();
    for (x, c) in bounds.iter().flat_map(varying) {
        let (count, has_multiples) = &mut uses.entry(x).or_default()[usize::from(c.is_negative())];
        *count += 1;
        *has_multiples |= !c.magnitude().is_one();
    }
    let cost = |(x, [lower, upper]): (Location, [(usize, bool); 2])| {
        (lower.1 && upper.1, lower.0 * upper.0, x)
    };
    uses.into_iter().map(cost).min().map(|(is_inexact, _, x)| (x, !is_inexact))
}
