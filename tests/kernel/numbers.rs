//! Arithmetic, and each kind of evidence for it.

use crate::notation::{fact, locks, polynomial, result, symbol, term};
use crate::steps::{MOVED, NO_EVIDENCE, STALE, Step, UNANSWERED, step};
use std::sync::Arc;
use whr::relations::Side::Left;
use whr_kernel::Move::{self, *};
use whr_kernel::Refutation::{self, *};
use whr_kernel::{Bound, Operation};

/// These multiples of bounds add up to less than 0.
fn sum(parts: &[(u8, &str)]) -> Refutation {
    let given = |text| Arc::new(Bound::Given(polynomial(text)));
    Negative(parts.iter().fold(given("0"), |sum, (times, text)| {
        Arc::new(Bound::Sum([(1u8.into(), sum), ((*times).into(), given(text))]))
    }))
}

fn infer(text: &str, evidence: Refutation) -> Move {
    Infer(Box::new((fact(text), evidence)))
}

pub fn numbers() -> Vec<Step> {
    evidence().into_iter().chain(names()).chain(calculations()).collect()
}

fn evidence() -> Vec<Step> {
    const CONTRADICTION: &str = "evidence of a contradiction";
    let chain = |times| sum(&[(1, "m - 2 * n"), (times, "n - k"), (1, "2 * k - m - 1")]);
    let impossible = |parts| Impossible(Box::new(sum(parts)));
    let above = || sum(&[(1, "m - 1"), (1, "0 - m")]);
    let either_sign = |below| Differs(polynomial("m"), Box::new([above(), below]));
    let times_k = |text| {
        let rest = sum(&[(1, "m * k - n * k"), (1, "n * k - m * k - 1")]);
        Multiply(fact(text), polynomial("k"), Box::new(rest))
    };
    let put = Put(symbol("m"), polynomial("n + 1"), Box::new(sum(&[(1, "0 - n - 1")])));
    let by_a_bound = {
        let rest = sum(&[(1, "(m - n) * (k - j)"), (1, "0 - (m - n) * (k - j) - 1")]);
        Multiply(fact("m >= n"), polynomial("k - j"), Box::new(rest))
    };
    vec![
        step(Impossible(Box::new(by_a_bound)), "m >= n & k >= j & (m - n) * (k - j) < 0 ⊢ absurd")
            .not_on("m >= n & (m - n) * (k - j) < 0 ⊢ absurd", "evidence of a contradiction"),
        step(SplitNumber(fact("m >= n")), "absurd")
            .leaves("m >= n ⊢ absurd")
            .leaves("m < n ⊢ absurd")
            .not_by(SplitNumber(fact("m == c")), "numbers")
            .not_by(SplitNumber(fact("m >= n0")), STALE),
        step(impossible(&[(1, "m - n"), (1, "n - m - 1")]), "m >= n & m < n ⊢ absurd")
            .not_on("m >= n & n >= m ⊢ absurd", CONTRADICTION)
            .not_by(Impossible(Box::new(Unneeded)), CONTRADICTION),
        // Rounding must lose no whole number.
        step(impossible(&[(1, "2 * m - 1"), (1, "1 - 2 * m")]), "2 * m == 1 ⊢ absurd").not(
            Impossible(Box::new(sum(&[(1, "2 * m - 1"), (1, "3 - 2 * m")]))),
            "2 * m >= 1 & 3 >= 2 * m ⊢ absurd",
            CONTRADICTION,
        ),
        step(infer("m >= 2 * k", chain(2)), "m >= 2 * n & n >= k ⊢ absurd")
            .leaves("m >= 2 * k ⊢ absurd")
            .not_by(infer("m >= 2 * k", chain(1)), "a bound that cannot hold")
            .not_by(infer("m >= 2 * k + 1", chain(2)), "a known bound")
            .not_by(infer("m >= 2 * k", Unneeded), NO_EVIDENCE)
            .not_by(infer("n0 >= 0", Unneeded), STALE)
            .not_on("m >= 2 * n & n != k ⊢ absurd", "a known bound"),
        step(infer("m >= 1", either_sign(sum(&[(1, "0 - m - 1")]))), "m != 0 ⊢ absurd")
            .leaves("m >= 1 ⊢ absurd")
            .not_on("n != 0 ⊢ absurd", "a known fact")
            .not_by(infer("m >= 1", either_sign(above())), "a known bound")
            .not_by(
                infer("m >= 1", Split(fact("m >= 1"), Box::new([above(), above()]))),
                "a known bound",
            ),
        step(infer("m * k >= n * k", times_k("m >= n")), "m >= n ⊢ absurd")
            .leaves("m * k >= n * k ⊢ absurd")
            .not_on("n >= m ⊢ absurd", "a known fact")
            .not(
                infer("m * k != n * k", times_k("m != n")),
                "m != n ⊢ absurd",
                "an equation or a bound",
            ),
        step(infer("m >= 1", put), "m == n + 1 ⊢ absurd")
            .leaves("m >= 1 ⊢ absurd")
            .not_on("n + 1 >= m ⊢ absurd", "a known fact"),
    ]
}

fn names() -> Vec<Step> {
    let name = |text| NameNumber(Box::new((polynomial(text), Unneeded)));
    let solve = |text| SolveFor(symbol("m"), Box::new((polynomial(text), Unneeded)));
    let equate = |text| Equate(vec![(symbol("m"), term(text), Unneeded)]);
    let quotient = |a| NameResult(Operation::Quotient, [a, "n"].map(term), Box::new(Unneeded));
    let same = |other| SameResult(Box::new(["k is m * n", other].map(result)));
    let by_a_bound = {
        let rest = sum(&[(1, "(m - n) * (k - j)"), (1, "0 - (m - n) * (k - j) - 1")]);
        Multiply(fact("m >= n"), polynomial("k - j"), Box::new(rest))
    };
    vec![
        step(Impossible(Box::new(by_a_bound)), "m >= n & k >= j & (m - n) * (k - j) < 0 ⊢ absurd")
            .not_on("m >= n & (m - n) * (k - j) < 0 ⊢ absurd", "evidence of a contradiction"),
        step(name("m - n"), "m >= n ⊢ absurd")
            .leaves("n0 names m - n ⊢ absurd")
            .not_by(name("n - m"), NO_EVIDENCE)
            // Or taking 1 from it would give the cell.
            .not_by(name("l + 1"), "numbers")
            .not_by(name("n0 + 1"), STALE),
        step(solve("n + 1"), "m == n + 1 & m >= k ⊢ absurd")
            .leaves("only & m names n + 1 & n + 1 >= k ⊢ absurd")
            .not_on("m >= n + 1 & m >= k ⊢ absurd", NO_EVIDENCE)
            .not_by(solve("n0"), STALE),
        step(equate("n"), "m == n ⊢ m ~ n")
            .leaves("n ~ n")
            .not_on("m >= n ⊢ m ~ n", NO_EVIDENCE)
            .not_by(equate("c"), "numbers")
            .not_by(equate("n0"), STALE),
        step(quotient("m"), "n != 0 ⊢ absurd")
            .leaves("m >= n * n0 & m - n * n0 < n & n0 is m / n ⊢ absurd")
            .not_on("m != 0 ⊢ absurd", NO_EVIDENCE)
            .not_by(quotient("n0"), STALE),
        step(same("j is m * n"), "k is m * n & j is m * n ⊢ absurd")
            .leaves("k == j ⊢ absurd")
            .not_on("k is m * n ⊢ absurd", "named results")
            .not(same("j is m + n"), "k is m * n & j is m + n ⊢ absurd", "one calculation")
            .not(same("j is m * m"), "k is m * n & j is m * m ⊢ absurd", "one calculation"),
    ]
}

fn calculations() -> Vec<Step> {
    let calculate = |answer| AloneArithmetic(Left, answer, None, Box::new(Unneeded));
    let as_named = AloneArithmetic(Left, true, Some(term("k")), Box::new(Unneeded));
    let divide = |by| TakeDivision(Left, locks(""), term(by), Box::new([Unneeded, Unneeded]));
    let by_a_bound = {
        let rest = sum(&[(1, "(m - n) * (k - j)"), (1, "0 - (m - n) * (k - j) - 1")]);
        Multiply(fact("m >= n"), polynomial("k - j"), Box::new(rest))
    };
    vec![
        step(Impossible(Box::new(by_a_bound)), "m >= n & k >= j & (m - n) * (k - j) < 0 ⊢ absurd")
            .not_on("m >= n & (m - n) * (k - j) < 0 ⊢ absurd", "evidence of a contradiction"),
        step(calculate(true), "m >= n ⊢ m - n ~ ()")
            .leaves("▷ n0 names m - n ⊢ n0 ~ ()")
            .not_by(calculate(false), NO_EVIDENCE)
            .not_on("m >= n ⊢ n - m ~ ()", NO_EVIDENCE)
            .not_on("m >= n ⊢ c - n ~ ()", "numbers")
            .not_on("m >= n ⊢ when s then () else m - n ~ ()", UNANSWERED),
        step(calculate(false), "m >= n ⊢ n - m ~ ()")
            .leaves("▷ 0 ~ ()")
            .not_on("m + 1 >= n ⊢ n - m ~ ()", NO_EVIDENCE),
        step(calculate(false), "m >= n ⊢ m < n ~ ()")
            .leaves("▷ false ~ ()")
            .not_by(calculate(true), NO_EVIDENCE)
            .not_on("m >= n ⊢ m > n ~ ()", NO_EVIDENCE),
        step(as_named, "k is m * n ⊢ m * n ~ ()")
            .leaves("▷ k ~ ()")
            .not_on("k is m + n ⊢ m * n ~ ()", "a named result"),
        step(divide("k"), "m >= n * k & m - n * k < n ⊢ m / n ~ ()")
            .leaves("k ~ ()")
            .not_on("m >= n * k ⊢ m / n ~ ()", NO_EVIDENCE)
            .not_on("m - n * k < n ⊢ m / n ~ ()", NO_EVIDENCE)
            .not_on("opens left s & m >= n * k & m - n * k < n ⊢ m / n ~ ()", MOVED)
            .not_on(
                "printed case-right-variable & m >= n * k & m - n * k < n ⊢ m / n ~ ()",
                "a reading in which the library divides",
            )
            .not_by(divide("n0"), STALE),
        step(divide("0"), "n == 0 ⊢ m % n ~ ()")
            .leaves("m ~ ()")
            .not_by(divide("1"), NO_EVIDENCE)
            .not_on("m == 0 ⊢ m % n ~ ()", NO_EVIDENCE),
    ]
}
