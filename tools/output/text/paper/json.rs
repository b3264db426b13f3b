//! The cross-check as JSON.

use crate::metatheory::paper::{
    Basis, CheckedRow, CrossCheck, OtherTexts, Passage, Severity, Slip, VERSIONS,
};
use crate::output::text::style::without_colour;
use serde_json::{Value, json};

impl CrossCheck {
    pub fn json(&self, with_evidence: bool) -> Value {
        json!({
            "claims": Vec::from_iter(self.claims().map(|checked| row(checked, with_evidence))),
            "findings": Vec::from_iter(self.findings().map(|checked| row(checked, with_evidence))),
            "by_reading": Vec::from_iter(self.slips.iter().map(slip)),
            "reproduced": self.is_reproduced(),
            "versions": VERSIONS,
        })
    }
}

fn row(checked: &CheckedRow, with_evidence: bool) -> Value {
    let row = &checked.row;
    let trial = |position: usize| {
        let trial = &checked.trials[position];
        let mut json = json!({
            "outcome": trial.status.to_string(),
            "recorded": row.recorded[position].to_string(),
            "tried": trial.tried(),
            "undecided": trial.undecided(),
        });
        if with_evidence {
            json["evidence"] = without_colour(&trial.evidence()).into();
        }
        json
    };
    let mut json = json!({
        "name": row.name,
        "place": row.place,
        "says": row.says,
        "printed": trial(0),
        "corrected": trial(1),
        "reproduced": checked.is_reproduced(),
        "rests_on": checked.basis().to_string(),
        "coq": row.coq,
    });
    if let Some(finding) = row.finding {
        json["severity"] = finding.severity.to_string().into();
        json["problem"] = finding.problem.into();
        json["repair"] = finding.repair.into();
    }
    if let Some(why) = row.withdrawn {
        json["withdrawn"] = super::paper_is_right(why).into();
    }
    with_other_texts(json, row.name)
}

fn with_other_texts(mut json: Value, name: &str) -> Value {
    let passage = |Passage { standing, detail }| json!({ "standing": standing.to_string(), "detail": detail });
    if let Some(texts) = OtherTexts::of(name) {
        json["appendix"] = passage(texts.appendix);
        json["oopsla"] = passage(texts.oopsla);
    }
    json
}

fn slip(slip: &Slip) -> Value {
    let json = json!({
        "name": slip.name,
        "place": slip.place,
        "says": slip.says,
        "meant": slip.meant,
        "severity": Severity::Slip.to_string(),
        "rests_on": Basis::Reading.to_string(),
    });
    with_other_texts(json, slip.name)
}
