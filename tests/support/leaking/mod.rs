//! Programs that leak, each in its own way, and seldom from the first starts that one would try.

const DECLARATIONS: &str = "actors a  lock s
    var h : nat^top  var g : nat^top  var k : nat^top  var p : nat  var q : nat
    var x : nat^{s => a}  var y : nat^{s => a}  loc l : nat  loc b : bool  loc c : nat^top
    def rec count n = if n == 0 then 0 else 1 + count (n - 1)
    def rec fact n = if n == 0 then 1 else n * fact (n - 1)
    def rec digits n = if n == 0 then 0 else 1 + digits (n / 10)
    def rec dsum n = if n == 0 then 0 else n % 10 + dsum (n / 10)
    def rec rev n r = if n == 0 then r else rev (n / 10) (r * 10 + n % 10)
    def rec root n r = if (r + 1) * (r + 1) > n then r else root n (r + 1)
    def rec pow u n = if n == 0 then 1 else u * pow u (n - 1)
    def rec modexp u n m = if n == 0 then 1 else (let r = modexp (u * u % m) (n / 2) m in if n %
     2 == 1 then r * u % m else r)
    def rec mul u v = if v == 0 then 0 else u + mul u (v - 1)
    def dist u v = (u - v) + (v - u)
";

/// Thresholds, remainders, products, loops, and releases that give away less than the program does.
const ON_NUMBERS: &[&str] = &[
    "l := !c / 10 / 10",
    "l := h / 1000 / 1000 / 1000",
    "l := h - 1000 - 1000 - 1000",
    "l := h % 1000 / 999",
    "l := h * h / 100000",
    "l := 1000 / (h + 1) / 999 * (g / 5000)",
    "l := p / 500 * (h / 500)",
    "if h % 7 == 3 && h % 11 == 5 && h % 13 == 7 && h > 100000 then l := 1",
    "if h / 100 % 10 == 7 && h / 10 % 10 == 3 && h % 10 == 9 then l := 1",
    "if (h * 1103515245 + 12345) % 2147483648 == 1234567 then l := 1",
    "if ((h * 31 + 7) % 1009 * 17 + 3) % 1013 == 55 then l := 1",
    "if (h * 48271 % 2147483647) * 48271 % 2147483647 == 99 then l := 1",
    "if h * h * h == 27000000 then l := 1",
    "if h > 1 && g > 1 && h * g == 1022117 then l := 1",
    "if h * h % 97 == 2 then l := 1",
    "if h > 2 && g > 2 && h * h + g * g == k * k then l := 1",
    "if h + g == 1000000 && h == 3 * g + 4 then l := 1",
    "if 3 * h + 5 * g == 1000003 && h > g && g > 1000 then l := 1",
    "if h < g && g < k && k < p && p < q && h > 500 && q < 506 then l := 1",
    "if g > 5 && h / g == 17 && h % g == 5 then l := 1",
    "if h / 3 == 100000000000000000000000000000000000000000 then l := 1",
    "if dist h p == 4321 && dist g p == 1234 && h < g then l := 1",
    "if count h == 3 * 59 then l := 1",
    "if fact h > 1000000 * 1000000 then l := 1",
    "if digits h == 9 then l := 1",
    "if dsum h == 40 then l := 1",
    "if h > 10000 && rev h 0 == h then l := 1",
    "if rev h 0 == 54321 then l := 1",
    "if root h 0 == 31 then l := 1",
    "if pow 2 h == 1048576 then l := 1",
    "if modexp 5 h 23 == 8 then l := 1",
    "if h > 1 && g > 1 && mul h g == 391 then l := 1",
    "let rec go i u v w z = if i < p then go (i + 1) v w z h else l := u in go 0 0 0 0 0",
    "let rec go i acc = if i < 20 then go (i + 1) (acc + h) else if acc == 20000 then l := 1 in
     go 0 0",
    "let rec go i = if i < h then go (i + 1) else l := i / 300 in go 0",
    "let rec spin n = spin n in if h % 100 == 42 then l := g / 100 else spin 0",
    "(open s in l := x % 2); l := x % 4 / 2",
    "(open s in l := x / 100); if x % 100 == 77 then l := 1",
    "(open s in l := x + y); l := x / 1000",
    "(open s in b := x > 100); b := x > 200",
    "let big = x > 1000 in (open s in l := x % 97); b := big",
    "let big = x > 1000 in (open s in b := x % 13 == 0 || x % 17 == 0); b := big",
    "(open s in l := (x + y) / 2); l := (x + y) % 2 * (x / 100)",
    "(open s in l := x % 1000); (open s in l := x / 10000); l := x / 1000 % 10 / 9",
    "when s then (if h % 1000 == 999 then l := 1)",
];

/// The order of calls, functions with state, arrays, returned functions, aliases and sums.
const ON_OTHER_INPUTS: &[&str] = &[
    "var h : bool^top  var f : nat -> unit  main : unit = if h then (f 1; f 2) else (f 2; f 1)",
    "var h : nat^top  var f : unit -> unit  var g : unit -> unit  main : unit = if h % 100 == 99
     then (f (); g ()) else (g (); f ())",
    "var next : unit -[{}, top]-> nat^top  loc l : nat  main : unit = if next () + 100 < next ()
     then l := 1",
    "var get : unit -[{}, top]-> nat  var h : nat^top  loc l : nat  main : unit = l := 0; let u =
     get () in l := 1000; if get () > u then l := h",
    "var a : nat -[{}, top]-> nat^top  loc l : nat  main : unit = if a 0 == 4 && a 1 == 8 && a 2
     == 15 && a 3 == 16 && a 4 == 23 && a 5 == 42 then l := 1",
    "var a : nat -[{}, top]-> nat^top  loc l : nat  def rec up i = if i == 6 then true else a i <
     a (i + 1) && up (i + 1)  main : unit = if up 0 then l := 1",
    "var a : nat -[{}, top]-> nat  var h : nat^top  loc l : nat  main : unit = if a 0 == 3 && a 1
     == 14 && a 2 == 15 then l := a (h / 1000)",
    "var a : nat -[{}, top]-> nat  var h : nat^top  main : nat = a (h / 1000 + 50)",
    "var h : nat^top  main : nat -> nat = fun n -> if n % 1000 == 123 then h / 1000 else 0",
    "var h : nat^top  main : nat -> nat -> bool = fun n m -> n * m == 221 && n > 1 && m > 1 && h
     > n * 100",
    "var h : nat^top  main : (nat -> unit) -> unit = fun f -> f (h / 12345)",
    "var r : ref nat^top  var t : ref nat^top  var h : nat^top  loc l : nat  main : unit = r :=
     0; t := h / 1000; l := !r",
    "var o : (unit + nat)^top  var u : (nat + nat)^top  var w : (unit + nat)^top  loc l : nat
     main : unit = case o of inl _ -> () | inr n -> case u of inr _ -> () | inl m -> case w of
     inl _ -> () | inr z -> if n + m == 900 && n == 2 * m && z % 50 == 49 then l := 1",
    "var o : unit + nat^top  main : nat = case o of inl _ -> 0 | inr n -> n / 5000",
    "var h : nat^top  loc l : nat  loc f : nat -> nat^top  main : unit = f := (fun n -> if n == 0
     then 0 else 2 + !f (n - 1)); l := !f h / 150",
];

const REALISTIC: &[&str] = &[
    include_str!("battleships.whr"),
    include_str!("binary-search.whr"),
    include_str!("card-number.whr"),
    include_str!("leap-year.whr"),
    include_str!("nearest-match.whr"),
    include_str!("pin-pad.whr"),
    include_str!("second-price.whr"),
    include_str!("tax-bands.whr"),
];

const CHANGING_NUMBERS: &[&str] = &[
    "c := 0; l := !c / 10 / 10",
    "c := 0; if !c % 7 == 3 && !c / 100 == 55 then l := 1",
    "c := 0; let v = !c in if v % 7 == 3 && v % 11 == 5 && v > 1000 then l := 1",
    "c := 0; let v = !c in if v * v == 1369 then l := 1",
    "c := 0; let v = !c in let w = !c in if v == w + 5 && w * 3 > 3000 then l := 1",
    "if !c / 1000 > !c / 1000 then l := 1",
    "l := 0; if !l % 1000 == 777 then l := h / 500",
];

const CHANGING_FUNCTIONS: &[&str] = &[
    "var h : bool^top  var f : unit -[{}, top]-> nat  var g : unit -[{}, top]-> nat  main : nat *
     nat = if h then (f (), g ()) else let v = g () in (f (), v)",
    "var h : bool^top  var f : unit -[{}, top]-> nat  main : nat = if h then f () + f () else 2 *
     f ()",
    "var h : bool^top  var a : nat * nat -[{}, top]-> nat  main : nat = if h then a (0, 0) + a
     (0, 1) else a (0, 1) + a (0, 0)",
];

fn programs(mains: &[&str], files: &[&str]) -> Vec<String> {
    let whole = mains.iter().map(|main| format!("{DECLARATIONS}main : unit = {main}"));
    whole.chain(files.iter().map(|file| file.to_string())).collect()
}

/// Two plain runs show each of these.
pub fn plain_leaks() -> Vec<String> {
    programs(ON_NUMBERS, &[ON_OTHER_INPUTS, REALISTIC].concat())
}

/// These need a cell that changes between two steps.
#[allow(dead_code, reason = "only plain leaks are sure of a certificate")]
pub fn other_leaks() -> Vec<String> {
    programs(CHANGING_NUMBERS, CHANGING_FUNCTIONS)
}
