//! Certificates as Coq files, and the [`library`] that they are checked against.
//!
//! A file has two parts. The first states the program, and is all that a reader has to compare
//! with the source. The second proves `Theorem verdict` about it, and only Coq need read that.

mod attack;
mod derivation;
mod game;
mod goal;
pub mod imports;
pub mod library;
pub mod pair;
mod syntax;

use crate::security::certificate::{Certificate, GameProof, Missing, Obligation, Proof};
use crate::surface::Program;
use crate::surface::prelude::Library;
use derivation::Derivations;
use game::Definition;
use syntax::{CoqDoc, Syntax, apply, identifier, list, render, string, text};
use whr_kernel::Conjecture;
use whr_relations::Judgment;
use whr_spec::Reading;

/// The file for a program whose source is called `name`. Where an obligation has no proof, the file
/// states it, and leaves the proof to be written.
pub fn certificate(
    name: &str,
    program: &Program,
    certificate: &Certificate,
) -> Result<String, Missing> {
    let syntax = Syntax::new(program);
    let (mut writer, mut proofs) = (Derivations::new(&syntax), String::new());
    let reading = reading_name(certificate.reading);
    let (count, is_library) = (certificate.obligations.len(), certificate.is_of_a_library);
    for (index, (obligation, proof)) in certificate.obligations.iter().enumerate() {
        let is_the_verdict = index + 1 == count && !is_library;
        let name = if is_the_verdict { "verdict".into() } else { lemma_name(obligation) };
        let earlier = certificate.obligations[..index].iter().map(|(obligation, _)| obligation);
        let earlier = earlier.filter(|it| !it.is_a_first_value);
        let proof = proof.as_ref().ok();
        let keyword = if is_the_verdict { "Theorem" } else { "Lemma" };
        let statement = statement(obligation, proof, reading);
        let (mut definitions, script) =
            writer.proof(proof, obligation, &name, &Vec::from_iter(earlier), certificate);
        if let Some(Proof::Game(game)) = proof {
            let named = |term: &str| match named_in(obligation, game) {
                true => {
                    judgment(obligation, reading, &format!("(with_names {name}'names Γ)"), term)
                }
                false => statement.clone(),
            };
            let module =
                game::module(&mut writer, game, &format!("{name}'game"), Definition::Secure, named);
            let module = if is_library {
                module.and_then(|it| imports::module_for_any_client(&it))
            } else {
                module
            };
            definitions += &module.ok_or(Missing::Unwritten)?;
        }
        if proof.is_none() {
            let is_first = certificate.obligations[..index].iter().all(|(_, proof)| proof.is_ok());
            // In a library, a game in between has ended the section that had them.
            if is_first || is_library {
                definitions += &goal::tactics(&syntax, reading, is_first);
            }
            definitions += &goal::opening(&syntax, obligation);
        }
        let types = std::mem::take(&mut writer.pending);
        proofs += &format!("\n{types}{definitions}{keyword} {name} : {statement}.\n{script}\n");
    }
    let mut terms = String::new();
    let obligations = certificate.obligations.iter().map(|(obligation, _)| obligation);
    for obligation in certificate.mentioned.iter().chain(obligations) {
        let [term, ty] = subject(obligation);
        terms += "\n";
        terms.extend(obligation.ty.iter().map(|own| definition(&ty, "type", text(syntax.ty(own)))));
        terms += &definition(&term, "expr", syntax.term(&obligation.term));
    }
    let imported = certificate.obligations.iter().filter_map(|(_, proof)| match proof {
        Ok(Proof::Imported(import)) => Some(import),
        _ => None,
    });
    let required = imports::requirements(imported);
    let locks = match (is_library, required.is_empty()) {
        (true, _) => LockList::Open,
        (false, false) => LockList::Named,
        (false, true) => LockList::InPlace,
    };
    let mut stated = declarations(&syntax, locks) + &terms;
    if is_library {
        stated.insert_str(0, &imports::opening());
        proofs += &(library_verdict(certificate, reading) + imports::closing());
    }
    Ok(file(&commentable(name), &required, &stated, &proofs))
}

/// That all its obligations hold.
fn library_verdict(certificate: &Certificate, reading: &str) -> String {
    let all = || certificate.obligations.iter().map(|(obligation, _)| obligation);
    let statements =
        String::from_iter(all().map(|it| format!("\n  {} ∧", statement(it, None, reading))));
    let lemmas = String::from_iter(all().map(|it| format!("split; [exact {}|]. ", lemma_name(it))));
    format!("\nTheorem verdict :{statements} True.\nProof.\n  {lemmas}exact I.\nQed.\n")
}

/// What a file says of its program, and whether it says it strictly. A proof by hand leaves that alone.
pub fn stated_in(certificate: &str) -> Option<(&str, bool)> {
    let (stated, proofs) = certificate.split_once(PROGRAM)?.1.split_once(PROOF)?;
    Some((stated, proofs.contains(&format!("secure {} ", reading_name(Reading::STRICT)))))
}

const PROGRAM: &str = "(** * The program *)";
const PROOF: &str = "(** * The proof *)";

/// How a file gives the policies of its locks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LockList {
    InPlace,
    /// For an import to refer to.
    Named,
    /// Named, and followed by those of any client.
    Open,
}

fn file(name: &str, required: &str, declarations: &str, proofs: &str) -> String {
    format!(
        "{HEADING}{name} *)\n\
         From Whr Require Import Certificates.All.\n{required}\n\
         {PROGRAM}\n\n{declarations}\n{PROOF}\n{proofs}"
    )
}

fn reading_name(reading: Reading) -> &'static str {
    if reading.is_strict() { "strict_reading" } else { "corrected" }
}

/// Whether the game took the `semantic` names for inputs, where the obligation has their values.
fn named_in(obligation: &Obligation, game: &GameProof) -> bool {
    let is_inlined = |judgment: &Judgment| judgment.term == obligation.inlined_term;
    !matches!(game.proved.conjecture(), Conjecture::Related { judgment, .. } if is_inlined(judgment))
}

const HEADING: &str = "(** What [whr certify] has to say of ";

/// A comment would end at `*)`, and Coq looks for strings inside one.
pub fn fits_in_a_comment(letter: char) -> bool {
    !"*\"".contains(letter) && !letter.is_control()
}

/// A source's name as the first line of its certificate has it.
pub fn commentable(name: &str) -> String {
    name.chars().filter(|letter| fits_in_a_comment(*letter)).collect()
}

pub fn source_named_in(certificate: &str) -> Option<&str> {
    certificate.lines().next()?.strip_prefix(HEADING)?.strip_suffix(" *)")
}

fn definition(name: &str, sort: &str, body: CoqDoc) -> String {
    render(&apply(format!("Definition {name} : {sort} :="), [body.append(".")])) + "\n"
}

/// It comes after the terms are written, since it defines the divisions that they use.
fn declarations(syntax: &Syntax<'_>, locks: LockList) -> String {
    let Program { signature, names, context, inputs, cells, .. } = syntax.program;
    let mut file = String::new();
    for actor in signature.actors() {
        file += &definition(&syntax.actor(actor), "actor", text(actor.index().to_string()));
    }
    for lock in signature.locks().iter() {
        file += &definition(&syntax.lock(lock), "lock", text(lock.index().to_string()));
    }
    let policies = signature.locks().iter().map(|lock| signature.lock_policy(lock));
    let policies = list(policies.map(|policy| text(syntax.clauses(policy))));
    if locks != LockList::InPlace {
        file += &definition("lock_policies", "list policy", policies.clone());
    }
    let policies = match locks {
        LockList::InPlace => policies,
        LockList::Named => text("lock_policies"),
        LockList::Open => text("(lock_policies ++ client_locks)"),
    };
    let declared = apply(format!("declare {}", signature.actors().count()), [policies]);
    file += &render(&apply("Local Instance signature : Signature :=", [declared]));
    file += ".\n";
    for (name, policy) in &names.policies {
        file += &definition(&identifier("policy", name), "policy", text(syntax.clauses(policy)));
    }
    for cell in cells {
        file +=
            &definition(&syntax.location(cell.id), "location", text(cell.id.index().to_string()));
    }
    let entry = |name: String, ty| text(format!("({name}, {}%ty)", syntax.ty(ty)));
    let inputs = list(inputs.iter().map(|input| entry(string(input.id), &input.ty)));
    let cells = list(cells.iter().map(|cell| entry(syntax.location(cell.id), &cell.ty)));
    file += "\n";
    file += &definition("Γ", "context", apply("variables", [inputs]));
    file += &definition("θ", "store_typing", apply("cells", [cells]));
    file += &definition("Σ", "lockset", text(syntax.locks(context.locks)));
    file += &definition("pc", "policy", text(syntax.policy(&context.pc)));
    for library in Library::ALL {
        if syntax.divisions.borrow().contains(library.name()) {
            file += "\n";
            file += &definition(&library.name().to_uppercase(), "expr", syntax.unfolded(library));
        }
    }
    file
}

fn lemma_name(obligation: &Obligation) -> String {
    identifier("secure", obligation.name.map_or("main", |name| name.name()))
}

/// The names that the file gives to an obligation's term and type.
fn subject(obligation: &Obligation) -> [String; 2] {
    match obligation.name {
        Some(name) if obligation.is_a_first_value => {
            ["first", "type"].map(|prefix| identifier(prefix, name.name()))
        }
        Some(name) => ["semantic", "type"].map(|prefix| identifier(prefix, name.name())),
        None => ["main".into(), "τ".into()],
    }
}

fn judgment(obligation: &Obligation, reading: &str, variables: &str, term: &str) -> String {
    let context = if obligation.name.is_some() { "∅ θ ⊥" } else { "Σ θ pc" };
    format!("secure {reading} {variables} {context} {term} {}", subject(obligation)[1])
}

fn statement(obligation: &Obligation, proof: Option<&Proof>, reading: &str) -> String {
    let judgment = judgment(obligation, reading, "Γ", &subject(obligation)[0]);
    match (matches!(proof, Some(Proof::Attack(_))), &obligation.ty) {
        (true, Some(_)) => format!("¬ {judgment}"),
        (true, None) => format!("∀ τ, ¬ {judgment}"),
        (false, Some(_)) => judgment,
        (false, None) => format!("∃ τ, {judgment}"),
    }
}

impl Derivations<'_> {
    /// What must be defined before the theorem `name`, and its proof script.
    fn proof(
        &mut self,
        proof: Option<&Proof>,
        obligation: &Obligation,
        name: &str,
        earlier: &[&Obligation],
        certificate: &Certificate,
    ) -> (String, String) {
        let lemmas = earlier.iter().map(|it| format!("constructor; [exact {}|]. ", lemma_name(it)));
        let lemmas = String::from_iter(lemmas);
        let (definitions, tactics) = match proof {
            None => return (String::new(), "Proof.\n  (* To be written. *)\nQed.".into()),
            Some(Proof::Typing(derivation)) => {
                let body = self.write(derivation, &mut Vec::new());
                let proved = earlier
                    .iter()
                    .map(|obligation| format!("({})", subject(obligation).join(", ")));
                let proved = Vec::from_iter(proved).join("; ");
                (
                    definition(&format!("{name}'derivation"), "derivation", body),
                    format!(
                        "apply (secure_by_derivation _ [{proved}] {name}'derivation).\n  - {lemmas}constructor.\n  - by_computation."
                    ),
                )
            }
            Some(Proof::Game(game)) if named_in(obligation, game) => {
                let entry = |it: &&Obligation| {
                    Some(text(format!("({}, {})", string(it.name?), subject(it).join(", "))))
                };
                (
                    definition(
                        &format!("{name}'names"),
                        "list (var * expr * type)",
                        list(earlier.iter().filter_map(entry)),
                    ),
                    format!(
                        "eapply (secure_by_inlining _ {name}'names).\n  - {lemmas}constructor.\n  - exact {name}'game.won.\n  - by_computation."
                    ),
                )
            }
            Some(Proof::Game(_)) => (String::new(), format!("exact {name}'game.won.")),
            Some(Proof::Imported(import)) => {
                let others = if certificate.is_of_a_library { "client_locks" } else { "[]" };
                (
                    String::new(),
                    imports::tactics(
                        self.syntax,
                        import,
                        name,
                        reading_name(certificate.reading),
                        others,
                    ),
                )
            }
            Some(Proof::Attack(attack)) => {
                let intro = if obligation.ty.is_none() { "intros τ. " } else { "" };
                (
                    format!(
                        "Definition the_attack : attack := {}.\n",
                        render(&self.attack(attack))
                    ),
                    format!(
                        "{intro}apply (insecure_by_attack _ _ _ _ _ _ _ the_attack). by_computation."
                    ),
                )
            }
        };
        (definitions + "\n", format!("Proof.\n  {tactics}\nQed."))
    }
}
