//! Statements of Sections 3 and 4 that say too much.

use crate::metatheory::paper::claims::relation_laws;
use crate::metatheory::paper::lab::{Lab, Tested, example, given, inline};
use crate::metatheory::paper::literal::{INDEX, decided, holding, judgment_of, position};
use crate::metatheory::paper::row::{Row, Severity, claim};
use crate::output::text::commands::describe_attacker;
use whr_relations::{Binary, Sides, World};
use whr_spec::{Substitution, Term, Var};

pub const PUBLISH_TYPE: Row =
    claim("§3", "publish-type", "it has that type whatever actors there are", |lab| {
        let source = example!("findings/publish-type");
        if lab.is_as_printed {
            return Ok(!lab.is_rightly_refused(&source)?);
        }
        let repaired = source.text.lines().filter(|line| !line.starts_with("--"));
        let repaired = Vec::from_iter(repaired).join("\n").replace("-[{}, {pub}]->", "-[{}, bot]->");
        lab.is_typed_and_secure(&inline(&[&repaired]))
    })
    .repaired(
        Severity::Claim,
        "`open` needs `pc ⊑ pol(σ)`, and the lock's policy is ⊥. With a second actor the stated pc, `{∅ ⇒ pub}`, is not below ⊥.",
        "Give the function the pc ⊥, or say that `pub` is the only actor.",
    );

pub const STUCK_BESIDE_DIVERGENCE: Row =
    claim("§4.1", "stuck-beside-divergence", "a stuck program is related to no program at all", |lab| {
        let other = if lab.is_as_printed { "(fun x -> x x) (fun x -> x x)" } else { "(fun x -> x) ()" };
        Ok(!lab.are_related(&inline(&["main : unit = ()"]), [other, "() ()"])?)
    })
    .repaired(
        Severity::Slip,
        "Even if each clause requires a step, C_L can be chosen for ever beside a term that diverges silently, and the other term is never looked at.",
        "Say that a stuck program is not secure, or is related to no program that ends.",
    );

pub const LOCK_MONOTONICITY: Row = claim(
    "§4.1",
    "lock-monotonicity",
    "related terms stay related under any larger lock sets",
    |lab| {
        let (source, terms) = (inline(&["lock s", "main : unit = ()"]), ["(fun x -> x) ()"; 2]);
        given(lab.are_related(&source, terms)?, "the terms are related to begin with")?;
        match lab.is_as_printed {
            true => lab.are_related_under(&source, terms, [&[], &["s"]]),
            false => Ok(lab.are_related_under(&source, terms, [&["s"], &["s"]])?
                && relation_laws::low_equivalent_locks(lab)?),
        }
    },
)
.repaired(
    Severity::Claim,
    "Figure 5 begins with `Σ ≈𝒜 Σ′`, which a visible lock added on one side makes false.",
    "Say: under any larger lock sets that are low-equivalent.",
);

pub const WITNESS_ATTACKER: Row =
    claim("§4.1", "witness-attacker", "holding the location's locks is enough to catch a wrong release", |lab| {
        let holds: &[&str] = if lab.is_as_printed { &[] } else { &["other"] };
        lab.is_caught_by(&example!("paper/4-wrong-lock"), holds)
    })
    .repaired(
        Severity::Slip,
        "An attacker who holds just the locks needed to see the location takes any other open lock for a declassification. Another attacker catches the leak, so the definition is unharmed.",
        "Say that the attacker also holds the locks that are open.",
    );

pub const NO_REQUIRED_LOCK: Row =
    claim("§4.3", "no-required-lock", "an illegal release lacks some lock that it requires", |lab| {
        let source = example!("findings/no-required-lock");
        match lab.is_as_printed {
            true => Ok(lab.is_caught_by(&source, &["s"])? | lab.is_caught_by(&source, &["t"])?),
            false => lab.is_caught_by(&source, &[]),
        }
    })
    .repaired(
        Severity::Slip,
        "The argument picks one required lock, and the attacker who holds all others. Data that either of two locks reveals requires neither, and each such attacker sees it already.",
        "Take the attacker who holds the locks needed to see the location and the locks that are open.",
    );

pub const THEOREM_QUANTIFIERS: Row =
    claim("Thm. 4.1", "theorem-quantifiers", "γ related for one attacker gives terms related for all", quantifiers)
        .repaired(
            Severity::Theorem,
            "The conclusion binds 𝒜 and m again, after the hypothesis on γ has used them. A γ that hides a difference from one attacker shows it to another.",
            "Bind 𝒜 and m once, before the hypothesis on γ.",
        );

fn quantifiers(lab: &mut Lab) -> Tested {
    let source = inline(&["lock s", "var x : nat^{s => public}", "main : nat^{s => public} = x"]);
    given(lab.is_typed(&source)?, "the program is typed")?;
    let program = lab.load(&source)?;
    let (judgment, signature) = (judgment_of(&program)?, &program.signature);
    let gamma = Sides::new(0u8, 1).map(|n| Substitution::unit(Var::new("x"), Term::nat(*n)));
    let at =
        position(&judgment, gamma.map(|gamma| judgment.term.close(gamma)), &judgment.ty, INDEX);
    let (universe, mut answers) = (lab.model(signature, &judgment.context.store), Vec::new());
    for attacker in [holding(&program, &[])?, holding(&program, &["s"])?] {
        let relation = Binary::new(universe.model(), attacker);
        let suits =
            decided(relation.substitutions(&gamma, &judgment.context, &World::default(), INDEX))?;
        let is_related = decided(relation.expressions(&at))?;
        let [of_gamma, of_terms] =
            [suits, is_related].map(|truth| if truth { "holds" } else { "fails" });
        lab.note(format!(
            "With γ(x) = (0, 1), for {}: the hypothesis {of_gamma}, and the conclusion {of_terms}.",
            describe_attacker(&program.names, attacker)
        ));
        answers.push((suits, is_related));
    }
    let suits_one = answers.iter().any(|(suits, _)| *suits);
    let needs = |suits: bool| if lab.is_as_printed { suits_one } else { suits };
    Ok(answers.iter().all(|(suits, is_related)| !needs(*suits) || *is_related))
}
