//! Each rewrite against Figure 2. A pattern's holes are filled with generated terms, the rewrite is
//! applied wherever it can be, and both programs are run. Passing is evidence, not a proof.

use crate::support;
use whr::limits::Deadline;
use whr::metatheory::generate::Generator;
use whr::relations::Judgment;
use whr::repair::behaviour::compare;
use whr::repair::rewrites::{Rewrite, Site};
use whr::spec::{Checker, Derivation, Rule, Shape, Term, Var};
use whr::surface::{Program, parse_expression};
use whr::typing::attempt;

const SETTING: &str = "lock s
loc hs : (nat + nat)^top  loc p : bool  loc k : nat^top  loc l : nat  loc m : nat
var q : bool  var f : nat -> nat
main : nat -> nat -> nat + nat -> nat = fun _ _ _ -> 0";
const CASES: u64 = 120;
const LEAST_FIRED: usize = 30;

/// `$u`, `$n`, `$b` and `$s` stand for terms of type `unit`, `nat`, `bool` and `nat + nat`, and
/// the capitals for pure ones. `$x` is the name `x` or `y`, which the terms use. One digit follows,
/// and the same hole gets the same text. Some patterns are near misses, where a rewrite must not fire.
fn patterns(rewrite: Rewrite) -> &'static [&'static str] {
    use Rewrite::*;
    match rewrite {
        DropUnused => {
            &["$N0; $n0", "let $x0 = !l in $n0", "$u0; $n0", "(when s then $n0 else 1); $n1"]
        }
        Inline => &[
            "let $x0 = $N0 in let $x1 = $n0 in x + y + $n1",
            "let $x0 = $n0 in l := 5; x + y",
            "let g = fun $x0 -> $n0 in let $x1 = $n1 in g x + (open s in g y)",
        ],
        Reassociate => &[
            "let $x0 = (let $x1 = $n0 in l := x; $n1) in x + y",
            "$n0 + (let $x0 = f $n1 in $n2)",
            "(let $x0 = f 1 in $n0) + x",
            "open s in (m := $n0; $n1)",
        ],
        NameComponent => &[
            "let part = $n0 in let v = ($n1, f $n2) in part + fst v * snd v",
            "let v = inl (f $n0) in case v of inl $x0 -> $n1 | inr _ -> 1",
        ],
        Project => &["fst ($n0, $n1)", "snd ($n0, $n1)", "let first = $n0 in fst (!l, f first)"],
        Calculate => &[
            "$n0 * 0 + (0 - $n1)",
            "($N0 + $N1 + 2) - ($N1 + $N2)",
            "($n0 + 1) - $n0",
            "if $N0 * $N0 + $N1 == $N2 + $N1 then 1 else 2",
            "if $N0 + 1 > $N0 * $N1 then 1 else (if $N0 < $N0 + $N2 then 2 else 3)",
        ],
        KnownCase => &[
            "case inl $n0 of inl $x0 -> $n1 | inr $x1 -> $n2",
            "case inr $N0 of inl $x0 -> $n1 | inr $x1 -> x + y",
        ],
        RepeatedTest => &[
            "case z of inl $x0 -> (let $x1 = $n0 in case z of inl $x2 -> x + y | inr _ -> 7)
             | inr _ -> (case z of inl _ -> $n1 | inr $x3 -> x + $n2)",
            "if x < y then (let $x0 = $n0 in if x < y then $n1 else $n2) else (if x < y then 8 else $n3)",
            "if !p then (p := $b0; if !p then 1 else 2) else 3",
        ],
        KnownLock => &[
            "open s in $u0; when s then $n0 else $n1",
            "close s in (when s then $n0 else $n1) + (open s in when s then 1 else 2)",
            "when s then (m := 1; when s then $n0 else 5) else (when s then 6 else $n1)",
            "(open s in fun _ -> when s then 1 else 2) ()",
        ],
        MergeBranches => &[
            "if $b0 then $n0 else $n0",
            "case $s0 of inl $x0 -> $n0 | inr $x1 -> $n0",
            "if $b0 then $N0 + $N1 else $N1 + $N0",
            "when s then $n0 else $n0",
        ],
        HoistSuffix => &[
            "if $b0 then ($u0; $u1; $n0) else ($u2; $n0)",
            "case $s0 of inl $x0 -> (let $x1 = f $n1 in m := x; $n0) | inr $x2 -> $n0",
            "when s then (l := $n1; $N0) else $N0",
            "when s then (l := 1; m := 2; 3) else (m := 2; 3)",
        ],
        ReturnUnit => &["$u0; $n0", "(if $b0 then $u0 else $u1); $n0"],
        HoistPrefix => &[
            "if $b0 then (l := $n0; $u0; $n1) else (l := $n0; $u0; $n2)",
            "case $s0 of inl $x0 -> (let $x1 = f $N0 in x + $n0) | inr $x2 -> (let $x3 = f $N0 in y + $n1)",
            "if x < y then (let $x0 = !l in x + y) else (let $x1 = !l in x * y)",
            "let test = $n0 in if !p then (p := false; test) else (p := false; 2)",
        ],
        Factor => &[
            "(if $b0 then l := $n0 else m := $n1); $n2",
            "if $b0 then f 1 + $n0 else f 1 + $n1",
            "case $s0 of inl $x0 -> f $n0 | inr $x1 -> f $n1",
            "if $b0 then (open s in $n0) else (open s in $n1)",
            "if !p then (when s then (p := false; 1) else $n0) else (when s then 2 else $n1)",
            "(if x < y then fun $x0 -> x + $n0 else fun $x1 -> y + $n1) $n2",
            "case z of inl $x0 -> (case $s0 of inl $x1 -> x | inr $x2 -> y)
             | inr $x3 -> (case $s1 of inl $x4 -> y | inr $x5 -> x)",
        ],
        SplitBranches | Align | NameOperand | HoistRead | Carry => &[
            "if $b0 then (l := $n0; $u0; $n1) else (m := $n2; $n3)",
            "case $s0 of inl $x0 -> (let $x1 = !l in m := x + y; $n0) | inr $x2 -> (let $x3 = !m in l := x; y)",
            "case z of inl $x0 -> (let $x1 = f $n0 in l := x; y)
             | inr $x2 -> (let $x3 = f $n1 + !l in f (x + y))",
            "if x < y then (let $x0 = !l in f (x + $n0)) else (k := !m + $n1; y)",
            "if !p then (p := false; $n0) else (p := true; f $n1)",
        ],
        TestedValue => &[
            "if x == $N0 then x + $n0 else x",
            "if x > 0 then x else x + $n0",
            "if y < 1 then $n0 + y else y",
            "case z of inl $x0 -> (case z of inl $x1 -> x + y | inr _ -> 9) | inr _ -> (hs := z; $n0)",
        ],
        SwapTests => &[
            "if $b0 then ((if $B0 then l := $n0 else $u0); $n1) else $n2",
            "case $s0 of inl $x0 -> $n0
             | inr $x1 -> (let $x2 = (case z of inl $x3 -> f x | inr $x4 -> y) in x + y)",
        ],
        Distribute => &[
            "let $x0 = (case $s0 of inl $x1 -> $n0 | inr $x2 -> $n1) in x + y",
            "$n0 + f (case $s0 of inl $x0 -> x | inr $x1 -> y)",
            "(if x < y then $u0 else $u1); x + y",
        ],
    }
}

/// The body of a function of `x`, `y` and `z`, at random.
fn fill(pattern: &str, program: &Program, generator: &mut Generator) -> String {
    let public = |shape| program.signature.public(shape);
    let (nat, mut text) = (public(Shape::Nat), pattern.to_string());
    let at = program.context.bind(Var::new("x"), &nat).bind(Var::new("y"), &nat);
    while let Some(hole) = text.find('$').map(|start| text[start..start + 3].to_string()) {
        let mut pick = |from: &[&str]| generator.rng.choice(from).unwrap().to_string();
        let filling = match &hole[1..2] {
            "x" => pick(&["x", "y"]),
            "N" => pick(&["x", "y", "0", "1", "2", "(x + y)", "(y * 2)", "(x - y)"]),
            "B" => pick(&["q", "(x < y)", "(x == 1)"]),
            "s" => pick(&["z", "!hs", "(l := x; z)", "(if q then inl y else inr x)"]),
            kind => {
                let ty = match kind {
                    "u" => public(Shape::Unit),
                    "b" => public(program.signature.boolean()),
                    _ => nat.clone(),
                };
                let size = generator.rng.usize(1..8);
                let term =
                    std::iter::repeat_with(|| generator.term(&at, &ty, size)).flatten().next();
                format!("({})", program.printer().term(&term.unwrap()))
            }
        };
        text = text.replace(&hole, &filling);
    }
    text
}

/// The whole term with one application of `rewrite`, for each place and each result.
fn everywhere(rewrite: Rewrite, step: &Derivation, rng: &mut fastrand::Rng) -> Vec<Term> {
    if let (Rule::Sub, [premise]) = (step.rule, step.premises.as_slice()) {
        return everywhere(rewrite, premise, rng);
    }
    let (term, is_unit) = (step.term.clone(), *step.ty.shape() == Shape::Unit);
    let mut results =
        rewrite.apply(&Site { term, may_stay: [0; 2].map(|_| rng.usize(..3)), is_unit });
    for (position, premise) in step.premises.iter().enumerate() {
        let inner = everywhere(rewrite, premise, rng).into_iter();
        results.extend(inner.map(|inner| step.term.with_subterm(position, inner)));
    }
    results
}

fn holds(rewrite: Rewrite) {
    let program = support::program(SETTING);
    let (context, ty) = (program.context.clone(), program.ty.clone().unwrap());
    let mut fired = 0;
    for (seed, pattern) in (0..CASES).zip(patterns(rewrite).iter().cycle()) {
        let mut generator = Generator::over(program.signature.clone(), seed).careless();
        let text = format!("fun x y z -> {}", fill(pattern, &program, &mut generator));
        let term = parse_expression(&program, &text).unwrap();
        let derived =
            attempt(Checker::new(&program.signature), &context, &term, Some(&ty)).unwrap();
        let results = everywhere(rewrite, &derived.derivation, &mut generator.rng);
        fired += usize::from(!results.is_empty());
        let judgment = Judgment { context: context.clone(), term, ty: ty.clone() };
        for result in results.iter().take(2) {
            let printed = program.printer().term(result);
            let free = result.free_variables();
            assert!(free.is_subset(&judgment.term.free_variables()), "{text}\n{printed}");
            let agreement = compare(&program.signature, &judgment, result, 12, Deadline::NEVER);
            assert!(agreement.is_ok(), "{agreement:?}\n{text}\n{printed}");
        }
    }
    assert!(fired >= LEAST_FIRED, "{} fired in only {fired} of {CASES} cases", rewrite.name());
}

macro_rules! properties {
    ($($test:ident $rewrite:ident,)*) => {
        $(#[test] fn $test() { holds(Rewrite::$rewrite) })*

        #[test]
        fn each_rewrite_has_a_test_and_a_line_in_the_manual() {
            assert_eq!(Rewrite::ALL, [$(Rewrite::$rewrite,)*]);
            let manual = std::fs::read_to_string(support::root().join("docs/repair.md")).unwrap();
            for rewrite in Rewrite::ALL {
                assert!(manual.contains(&format!("| `{}` |", rewrite.name())), "{rewrite:?}");
            }
        }
    };
}

properties! {
    drop_unused DropUnused, inline Inline, reassociate Reassociate, name_component NameComponent,
    project Project,
    calculate Calculate, known_case KnownCase, repeated_test RepeatedTest, known_lock KnownLock,
    merge_branches MergeBranches, hoist_suffix HoistSuffix, return_unit ReturnUnit,
    split_branches SplitBranches, hoist_prefix HoistPrefix, factor Factor, align Align,
    name_operand NameOperand, hoist_read HoistRead, carry Carry, tested_value TestedValue,
    swap_tests SwapTests, distribute Distribute,
}
