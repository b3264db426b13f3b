//! Random programs about numbers, as people write them: loops, and long runs of tests and releases.

use fastrand::Rng;

const DECLARATIONS: &str = "actors a  lock s  loc out : nat  loc hid : nat^top
    var h : bool^top  var k : nat^top  var r : nat^{s => a}  var n : nat";

/// A loop over one of the inputs, between two statements.
pub fn with_a_loop(seed: u64) -> String {
    format!("{DECLARATIONS} main : unit = {}", Writer::new(seed).with_a_loop())
}

/// A sum over a secret range, by one of several loops and recursions, less a polynomial. The flag says whether
/// that is the sum's closed form. If not, the difference shows `k`.
pub fn with_a_closed_form(seed: u64) -> (String, bool) {
    let mut rng = Rng::with_seed(seed);
    let [a, b, c, first] = [rng.u8(..3), rng.u8(..4), rng.u8(..2), rng.u8(..5)];
    let (term, is_right) = (format!("{} * i + {b} + {c} * n", 2 * a), rng.u8(..3) > 0);
    let effect = ["", "", "hid := i; "][rng.usize(..3)];
    let sum = match rng.u8(..5) {
        0 => format!(
            "let rec go i = if i == 0 then {first} else ({effect}{term} + go (i - 1)) in go k"
        ),
        1 => format!(
            "let rec go i = if k < i then {first} else ({effect}go (i + 1) + {term}) in go 1"
        ),
        2 => format!(
            "let rec go i x = if 0 < i then ({effect}go (i - 1) (x + {term})) else x in go k {first}"
        ),
        3 => format!(
            "let rec go i x = if i <= k then ({effect}go (i + 1) ({term} + x)) else x in go 1 {first}"
        ),
        _ => format!(
            "let rec go i = if i < 1 then (n, {first}) else
               (let (y, x) = go (i - 1) in {effect}(y, x + {term})) in snd (go k)"
        ),
    };
    let slip = if is_right { "" } else { [" + k", " + k / 3", " + (k - 2)"][rng.usize(..3)] };
    let closed = format!("{a} * k * (k + 1) + ({b} + {c} * n) * k");
    (format!("{DECLARATIONS} main : unit = out := ({sum}){slip} - ({closed})"), is_right)
}

/// Fifteen statements.
pub fn long(seed: u64) -> String {
    format!("{DECLARATIONS} main : unit = {}", Writer::new(seed).long())
}

struct Writer {
    rng: Rng,
    numbers: Vec<&'static str>,
}

impl Writer {
    fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), numbers: vec!["n"] }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    /// Mostly public, or few programs would be secure.
    fn number(&mut self, depth: usize) -> String {
        match self.rng.u8(..if depth == 0 { 9 } else { 15 }) {
            0..2 => self.rng.u8(..4).to_string(),
            2..8 => self.pick(&self.numbers.clone()).into(),
            8 => self.pick(&["k", "r"]).into(),
            9 => format!(
                "({} {} {})",
                self.number(depth - 1),
                self.pick(&["/", "%"]),
                self.rng.u8(..4)
            ),
            10 => format!("({} * {})", self.number(depth - 1), self.pick(&["0", "2", "n"])),
            _ => format!(
                "({} {} {})",
                self.number(depth - 1),
                self.pick(&["+", "-"]),
                self.number(depth - 1)
            ),
        }
    }

    fn test(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => "h".into(),
            1 => format!("{} < {}", self.pick(&["k", "r"]), self.number(0)),
            _ => format!("{} {} {}", self.number(1), self.pick(&["<", "=="]), self.number(0)),
        }
    }

    fn statement(&mut self) -> String {
        let (test, number) = (self.test(), self.number(1));
        match self.rng.u8(..8) {
            0 => format!("out := {number}"),
            1 => format!("(if {test} then hid := {number})"),
            2 => format!("(open s in out := r {} {})", self.pick(&["+", "%", "-"]), self.number(0)),
            3 => format!("(open s in out := (if r < {} then 0 else 1))", self.number(0)),
            4 => format!("(if {test} then out := {number} else out := {})", self.number(0)),
            _ => format!("(if {test} then out := {number} else out := {number})"),
        }
    }

    fn with_a_loop(&mut self) -> String {
        let (bound, first, before) =
            (self.pick(&["n", "n", "k", "r", "3"]), self.number(0), self.statement());
        self.numbers.extend(["i", "x"]);
        let (test, start, step) = match self.rng.bool() {
            true => (format!("i < {bound}"), "0", self.pick(&["i + 1", "i + 1", "i + 2"])),
            false => ("0 < i".into(), bound, self.pick(&["i - 1", "i - 1", "i / 2"])),
        };
        let (call, effect) = (format!("go ({step}) {}", self.number(1)), self.statement());
        let body = match self.rng.u8(..6) {
            0 => format!("{effect}; {call}"),
            1 => format!("let y = {call} in {effect}; y"),
            2 => format!("{} + {call}", self.number(0)),
            3 => format!("open s in {call}"),
            _ => call,
        };
        let last = self.number(1);
        self.numbers = vec!["n", "z"];
        let using = self.pick(&["z", "z - k", "z - n", "z * 0", "z - r"]);
        format!(
            "{before}; let rec go i x = if {test} then ({body}) else {last} in
             let z = go {start} {first} in out := {using}; {}",
            self.statement()
        )
    }

    /// Harmless tests on every input, among a few statements that may leak or release.
    fn long(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..14 {
            let (test, secret) = (self.test(), self.number(1));
            text += &match self.rng.u8(..7) {
                0 => format!("{};\n", self.statement()),
                1 => {
                    let bound = format!(
                        "let x = if {test} then {} else {} in\n",
                        self.number(0),
                        self.number(0)
                    );
                    self.numbers = vec!["n", "n", "x"];
                    bound
                }
                _ => format!("(if {test} then (hid := {secret}; out := n) else out := n);\n"),
            };
        }
        text + &self.statement()
    }
}
