//! Sentences of Sections 3 and 4 that lack a condition, and whose conclusions stand.

use crate::metatheory::paper::claims::relation_laws;
use crate::metatheory::paper::experiment::{Decided, Experiment, edited, example, inline, require};
use crate::metatheory::paper::literal::{INDEX, decided, holding, judgment_of, position};
use crate::metatheory::paper::row::{PaperRow, Severity, claim};
use crate::surface::Source;
use whr_relations::{Binary, Sides, World};
use whr_spec::{Printed, Reading, Substitution, Term, Var};

pub const PUBLISH_TYPE: PaperRow =
    claim("§3", "publish-type", "its latent pc is {∅ ⇒ pub}, with no word on other actors", |experiment| {
        Ok(!experiment.is_rightly_refused(&example!("findings/publish-type"))?)
    })
    .repaired(
        Severity::Slip,
        "The stated type is right if `pub` is the only actor. With a second, `{∅ ⇒ pub}` is not below the lock's policy ⊥, as `open` needs it to be.",
        "Give the function the pc ⊥, or say that `pub` is the only actor.",
    )
    .reworded(|experiment| {
        let source = edited(&example!("findings/publish-type"), "-[{}, {pub}]->", "-[{}, bot]->")?;
        experiment.is_typed_and_secure(&source)
    });

pub const LOCK_MONOTONICITY: PaperRow =
    claim("§4.1", "lock-monotonicity", "related terms stay related under any larger lock sets", |experiment| {
        let (source, terms) = (inline(&["lock s", "main : unit = ()"]), ["(fun x -> x) ()"; 2]);
        require(experiment.are_related(&source, terms)?, "the terms are related to begin with")?;
        experiment.are_related_under(&source, terms, [&[], &["s"]])
    })
    .repaired(
        Severity::Slip,
        "Figure 5 begins with `Σ ≈𝒜 Σ′`, which a visible lock added on one side makes false. The paragraph has the condition two sentences earlier.",
        "Say: under any larger lock sets that are low-equivalent.",
    )
    .reworded(relation_laws::low_equivalent_locks);

fn write_through_a_secret_reference() -> Source {
    let cells = "lock s\nloc l : nat = 0\nloc l' : nat = 0\nvar r : (ref nat)^{s => public} = l";
    inline(&[cells, "main : unit = open s in r := 5"])
}

pub const ONLY_AFTER_BRANCHING: PaperRow =
    claim("§4.1", "only-after-branching", "writes to two places need a branch on a secret", |experiment| {
        let source = write_through_a_secret_reference();
        let is_refused = !experiment.is_secure(&source)?;
        experiment.remark("With the displayed C_Par, which takes locations into account:");
        let by_location = Reading::CORRECTED.with(Printed::ParDisplay);
        let is_caught = experiment.under(by_location, |experiment| experiment.is_caught_by(&source, &[]))?;
        Ok(is_refused == is_caught)
    })
    .repaired(
        Severity::Slip,
        "A write through a secret reference does it with no branch: this program is secure only if locations count. The sentence's conclusion stands, since the program has no type.",
        "Add: or has used a secret reference or function, which the type system also rules out.",
    )
    .reworded(|experiment| Ok(!experiment.is_typed(&write_through_a_secret_reference())?));

pub const THEOREM_QUANTIFIERS: PaperRow =
    claim("Thm. 4.1", "theorem-quantifiers", "γ related for one attacker gives terms related for all", |experiment| {
        let attackers = for_each_attacker(experiment)?;
        Ok(!attackers.iter().any(|one| one.hypothesis) || attackers.iter().all(|one| one.conclusion))
    })
    .repaired(
        Severity::Slip,
        "The conclusion binds 𝒜 and m again, and so shadows those of the hypothesis on γ. Definition 4.3 and Theorem 4.3 have the binding that is meant.",
        "Bind 𝒜 and m once, before the hypothesis on γ.",
    )
    .reworded(|experiment| Ok(for_each_attacker(experiment)?.iter().all(|one| !one.hypothesis || one.conclusion)));

/// Which halves of Theorem 4.1 are true for one attacker.
struct Halves {
    hypothesis: bool,
    conclusion: bool,
}

/// Theorem 4.1 on a secret variable, with 0 for it in one run and 1 in the other.
fn for_each_attacker(experiment: &mut Experiment) -> Decided<Vec<Halves>> {
    let source = inline(&["lock s", "var x : nat^{s => public}", "main : nat^{s => public} = x"]);
    require(experiment.is_typed(&source)?, "the program is typed")?;
    let program = experiment.load(&source)?;
    let (judgment, signature) = (judgment_of(&program)?, &program.signature);
    let gamma = Sides::new(0u8, 1).map(|n| Substitution::unit(Var::new("x"), Term::nat(*n)));
    let at =
        position(&judgment, gamma.map(|gamma| judgment.term.close(gamma)), &judgment.ty, INDEX);
    let (universe, mut answers) =
        (experiment.model(signature, &judgment.context.store), Vec::new());
    for (who, locks) in [("without", &[][..]), ("with", &["s"])] {
        let relation = Binary::new(universe.model(), holding(&program, locks)?);
        let hypothesis =
            decided(relation.substitutions(&gamma, &judgment.context, &World::default(), INDEX))?;
        let conclusion = decided(relation.expressions(&at))?;
        let [first, second] =
            [hypothesis, conclusion].map(|truth| if truth { "holds" } else { "fails" });
        experiment.remark(format!("With γ(x) = (0, 1), for the attacker {who} `s`: the hypothesis {first}, and the conclusion {second}."));
        answers.push(Halves { hypothesis, conclusion });
    }
    Ok(answers)
}
