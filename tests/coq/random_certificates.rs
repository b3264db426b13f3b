//! Random programs, most of them ill-typed: Coq must accept every certificate that is written.

use crate::support::root;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::Command;
use whr::limits::{Allowance, Deadline};
use whr::metatheory::generate::Generator;
use whr::output::coq;
use whr::security::certificate::{Certificate, ClientParts, hiding_no_input};
use whr::security::check::{Options, Unknown, Verdict, without_warnings};
use whr::security::prover::Obstacle;
use whr::surface::Program;
use whr_spec::{Reading, Rule};

/// One call of `coqc` loads the library once for this many certificates.
const BATCH: usize = 100;

/// `WHR_PROGRAMS=3000` draws that many.
pub fn programs_wanted(usually: u64) -> u64 {
    std::env::var("WHR_PROGRAMS").map_or(usually, |count| count.parse().unwrap())
}

/// As `whr certify` has them: the program, its certificate and its verdict.
pub fn proved(program: &Program, reading: Reading) -> (Program, Certificate, String) {
    let program = hiding_no_input(program.clone());
    let options = Options { reading, budget: Allowance::work(2.0), ..Options::default() };
    let report = without_warnings(&Default::default(), &program, options).unwrap();
    if let Verdict::Unknown(Unknown::Undecided(it)) = &report.verdict {
        assert!(!matches!(it.obstacle, Obstacle::Refused(_)), "{it:?}\n{}", program.to_source());
    }
    let certificate =
        Certificate::of(&ClientParts::of(&program), &report, reading, Deadline::NEVER).unwrap();
    let typed = if report.is_typed() { "typed" } else { "ill-typed" };
    (program, certificate, format!("{typed} {}", report.verdict.name()))
}

/// The text of the certificate, or why there is none; and the verdict.
pub fn certified(
    name: &str,
    program: &Program,
    reading: Reading,
) -> (Result<String, String>, String) {
    let (program, certificate, verdict) = proved(program, reading);
    let text = match certificate.gap() {
        Some((_, missing)) => Err(format!("{missing:?}")),
        None => Ok(coq::certificate(name, &program, &certificate).unwrap()),
    };
    (text, verdict)
}

/// Has Coq check these certificates against the checkout's library. An error is what it said.
pub fn coq_on(certificates: &[String]) -> Result<(), String> {
    let folder = tempfile::TempDir::new().unwrap();
    for batch in certificates.chunks(BATCH) {
        let mut all = String::new();
        for (index, text) in batch.iter().enumerate() {
            writeln!(all, "Module M{index}.\n{text}\nEnd M{index}.").unwrap();
        }
        let file = folder.path().join("Batch.v");
        std::fs::write(&file, &all).unwrap();
        let mut coqc = Command::new("coqc");
        coqc.args(["-w", "-all", "-Q"]).arg(root().join("proofs-notes/coq")).arg("Whr").arg(file);
        let ran = coqc.current_dir(folder.path()).output().expect("coqc is installed");
        if !ran.status.success() {
            let said = String::from_utf8_lossy(&ran.stderr);
            let line = said
                .split_once(", line ")
                .and_then(|(_, rest)| rest.split(',').next()?.parse().ok());
            let before = Vec::from_iter(all.lines().take(line.unwrap_or(0))).join("\n");
            return Err(format!(
                "{}\n{said}",
                before.rsplit("Module M").next().unwrap_or_default()
            ));
        }
    }
    Ok(())
}

fn random_program(seed: u64) -> Program {
    let added = Vec::from_iter(Rule::ALL.iter().copied().filter(|rule| *rule > Rule::Arithmetic));
    let mut generator = Generator::new(seed).careless().without(&added);
    let judgment = generator.judgment(3 + seed as usize % 20);
    let signature = generator.signature().clone();
    Program::from_judgment(signature, judgment.context, judgment.term, Some(judgment.ty))
}

/// Every other one is in the strict reading.
#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_every_certificate_of_a_random_program() {
    let count = programs_wanted(80);
    let (mut certificates, mut tally) = (Vec::new(), BTreeMap::<_, [usize; 2]>::new());
    for seed in 0..count {
        let reading = if seed % 2 == 0 { Reading::CORRECTED } else { Reading::STRICT };
        let program = random_program(seed);
        let (text, verdict) = certified(&format!("seed {seed}"), &program, reading);
        tally.entry(verdict.clone()).or_default()[usize::from(text.is_err())] += 1;
        match text {
            Ok(text) => certificates.push(text),
            Err(why) => eprintln!("-- seed {seed}, {verdict}: {why}\n{}", program.to_source()),
        }
    }
    println!("{count} random programs, [with, without] a certificate: {tally:?}");
    coq_on(&certificates).unwrap_or_else(|said| panic!("{said}"));
    let [with, without] = tally["ill-typed insecure"];
    assert!(
        with >= 9 * without && tally["typed secure"][1] == 0 && tally["ill-typed secure"][1] == 0
    );
}
