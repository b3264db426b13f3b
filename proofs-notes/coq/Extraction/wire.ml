(* The format of questions and answers: a value is its constructor and then its parts, a list is its
   length and then its items, and a number of the calculus is in binary. tests/coq/wire.rs has it too. *)

open Extracted

(* Reading. OCaml evaluates arguments in no fixed order, so each part is named before the next. *)

let words : string list ref = ref []

let word () : string =
  match !words with
  | first :: rest -> words := rest; first
  | [] -> failwith "the question ends too soon"

(* A construct, type or rule that an extension has in Rust and not yet in Coq. *)
exception Unknown of string

let look_up (table : (string * 'a) list) (word : string) : 'a =
  match List.assoc_opt word table with Some found -> found | None -> raise (Unknown word)

let read_list (item : unit -> 'a) : 'a list =
  let rec items n = if n = 0 then [] else let first = item () in first :: items (n - 1) in
  items (int_of_string (word ()))

let read_option (item : unit -> 'a) : 'a option =
  match read_list item with [] -> None | first :: _ -> Some first

let read_pair (first : unit -> 'a) (second : unit -> 'b) () : 'a * 'b =
  let a = first () in (a, second ())

let read_nat () : nat =
  let rec unary n = if n = 0 then O else S (unary (n - 1)) in
  unary (int_of_string (word ()))

let read_number () : n =
  let push number digit = match number, digit with
    | N0, '0' -> N0
    | N0, _ -> Npos XH
    | Npos p, '0' -> Npos (XO p)
    | Npos p, _ -> Npos (XI p) in
  Stdlib.String.fold_left push N0 (word ())

let read_locks () : lockset = locks (read_list read_nat)

let read_policy () : policy =
  read_list (fun () ->
    let clause_actor = read_nat () in { clause_actor; clause_locks = read_locks () })

let read_signature () : signature =
  let actor_count = read_nat () in declare actor_count (read_list read_policy)

let rec read_type () : type0 =
  let shape = match word () with
    | "unit" -> TUnit
    | "nat" -> TNat
    | "sum" -> let a = read_type () in TSum (a, read_type ())
    | "product" -> let a = read_type () in TProduct (a, read_type ())
    | "ref" -> TRef (read_type ())
    | "arrow" ->
        let a = read_type () in let locks = read_locks () in let pc = read_policy () in
        TArrow (a, locks, pc, read_type ())
    | other -> raise (Unknown other) in
  Annotated (shape, read_policy ())

let operators : (string * operator) list =
  [ "Add", Add; "Subtract", Subtract; "Multiply", Multiply;
    "Equal", Equal; "Less", Less; "Greater", Greater ]

let rec read_expr () : expr =
  match word () with
  | "var" -> Var (word ())
  | "unit" -> Unit
  | "nat" -> Nat (read_number ())
  | "lambda" -> let x = word () in Lambda (x, read_expr ())
  | "prod" -> let a = read_expr () in Pair (a, read_expr ())
  | "fst" -> Fst (read_expr ())
  | "snd" -> Snd (read_expr ())
  | "inl" -> Inl (read_expr ())
  | "inr" -> Inr (read_expr ())
  | "case" ->
      let e = read_expr () in let x = word () in let a = read_expr () in let y = word () in
      Case (e, x, a, y, read_expr ())
  | "app" -> let a = read_expr () in App (a, read_expr ())
  | "new" -> let ty = read_type () in New (read_expr (), ty)
  | "deref" -> Deref (read_expr ())
  | "assign" -> let a = read_expr () in Assign (a, read_expr ())
  | "open" -> let lock = read_nat () in Open (lock, read_expr ())
  | "opened" -> let lock = read_nat () in Opened (lock, read_expr ())
  | "close" -> let lock = read_nat () in Close (lock, read_expr ())
  | "closed" -> let lock = read_nat () in Closed (lock, read_expr ())
  | "when" -> let lock = read_nat () in let a = read_expr () in When (lock, a, read_expr ())
  | "loc" -> Loc (read_number ())
  | "arithmetic" ->
      let operator = look_up operators (word ()) in let a = read_expr () in
      Arithmetic (operator, a, read_expr ())
  | other -> raise (Unknown other)

let rules : (string * rule) list =
  [ "var", RVar; "unit", RUnit; "nat", RNat; "lambda", RLambda; "open", ROpen; "opened", ROpened;
    "close", RClose; "closed", RClosed; "prod", RProd; "fst", RFst; "snd", RSnd; "inl", RInl;
    "inr", RInr; "case", RCase; "sub", RSub; "app", RApp; "deref", RDeref; "new", RNew;
    "loc", RLoc; "assign", RAssign; "when", RWhen; "arithmetic", RArithmetic ]

let rec read_derivation () : derivation =
  let rule = look_up rules (word ()) in let term = read_expr () in let ty = read_type () in
  let premise_pc = read_option read_policy in
  By (rule, Some term, ty, premise_pc, read_list read_derivation)

let read_bool () : bool = bool_of_string (word ())

let read_both (item : unit -> 'a) : 'a * 'a = read_pair item item ()

let read_state () = state_of (read_list (read_pair read_number (read_pair read_expr read_type)))

let read_store () = store_of (read_list (read_pair read_number read_type))

let read_observation () : observation =
  match word () with
  | "silent" -> Silent
  | "write" -> let l = read_number () in let ty = read_type () in Write (l, ty, read_expr ())
  | "open" -> OOpen (read_nat ())
  | "close" -> OClose (read_nat ())
  | "unopen" -> OUnopen (read_nat ())
  | "unclose" -> OUnclose (read_nat ())
  | other -> raise (Unknown other)

let read_world () : finite_world =
  let store1, store2 = read_both read_store in
  { store1; store2; pairs = read_list (read_pair read_number read_number) }

let read_challenge () : challenge =
  let locks1, locks2 = read_both read_locks in let chosen_world = read_world () in
  let state1, state2 = read_both read_state in let fresh1, fresh2 = read_both read_number in
  { locks1; locks2; chosen_world; state1; state2; fresh1; fresh2 }

let read_call () : call =
  let call_world = read_world () in let argument1, argument2 = read_both read_expr in
  let call_locks1, call_locks2 = read_both read_locks in
  { call_world; argument1; argument2; call_locks1; call_locks2 }

(* Writing. *)

let line : Buffer.t = Buffer.create 4096

(* What `write` puts. *)
let written (write : unit -> unit) : string =
  let start = Buffer.length line in
  write ();
  let text = Buffer.sub line start (Buffer.length line - start) in
  Buffer.truncate line start; text

let put (word : string) : unit = Buffer.add_string line word; Buffer.add_char line ' '

let put_bool (truth : bool) : unit = put (string_of_bool truth)

let put_list (item : 'a -> unit) (items : 'a list) : unit =
  put (string_of_int (List.length items)); List.iter item items

let rec int_of_nat : nat -> int = function O -> 0 | S n -> 1 + int_of_nat n

let put_nat (n : nat) : unit = put (string_of_int (int_of_nat n))

let rec int_of_positive : positive -> int = function
  | XH -> 1
  | XO p -> 2 * int_of_positive p
  | XI p -> 2 * int_of_positive p + 1

let put_number (number : n) : unit =
  let rec digits = function
    | XH -> Buffer.add_char line '1'
    | XO p -> digits p; Buffer.add_char line '0'
    | XI p -> digits p; Buffer.add_char line '1' in
  match number with N0 -> put "0" | Npos p -> digits p; put ""

let put_locks (locks : lockset) : unit = put_list put_nat (lock_list locks)

(* A policy is a set, so its clauses are written in one order: by actor, then by lock set. *)
let put_policy (policy : policy) : unit =
  let key clause = (int_of_nat clause.clause_actor,
                    List.rev_map int_of_nat (lock_list clause.clause_locks)) in
  put_list (fun clause -> put_nat clause.clause_actor; put_locks clause.clause_locks)
    (List.sort (fun a b -> Stdlib.compare (key a) (key b)) policy)

let rec put_type (Annotated (shape, policy) : type0) : unit =
  (match shape with
   | TUnit -> put "unit"
   | TNat -> put "nat"
   | TSum (a, b) -> put "sum"; put_type a; put_type b
   | TProduct (a, b) -> put "product"; put_type a; put_type b
   | TRef a -> put "ref"; put_type a
   | TArrow (a, locks, pc, b) -> put "arrow"; put_type a; put_locks locks; put_policy pc; put_type b);
  put_policy policy

let rec put_expr : expr -> unit = function
  | Var x -> put "var"; put x
  | Unit -> put "unit"
  | Nat n -> put "nat"; put_number n
  | Lambda (x, e) -> put "lambda"; put x; put_expr e
  | Pair (a, b) -> put "prod"; put_expr a; put_expr b
  | Fst e -> put "fst"; put_expr e
  | Snd e -> put "snd"; put_expr e
  | Inl e -> put "inl"; put_expr e
  | Inr e -> put "inr"; put_expr e
  | Case (e, x, a, y, b) -> put "case"; put_expr e; put x; put_expr a; put y; put_expr b
  | App (a, b) -> put "app"; put_expr a; put_expr b
  | New (e, ty) -> put "new"; put_type ty; put_expr e
  | Deref e -> put "deref"; put_expr e
  | Assign (a, b) -> put "assign"; put_expr a; put_expr b
  | Open (lock, e) -> put "open"; put_nat lock; put_expr e
  | Opened (lock, e) -> put "opened"; put_nat lock; put_expr e
  | Close (lock, e) -> put "close"; put_nat lock; put_expr e
  | Closed (lock, e) -> put "closed"; put_nat lock; put_expr e
  | When (lock, a, b) -> put "when"; put_nat lock; put_expr a; put_expr b
  | Loc l -> put "loc"; put_number l
  | Arithmetic (operator, a, b) ->
      let name, _ = List.find (fun (_, known) -> known = operator) operators in
      put "arithmetic"; put name; put_expr a; put_expr b

let put_observation : observation -> unit = function
  | Silent -> put "silent"
  | Write (l, ty, v) -> put "write"; put_number l; put_type ty; put_expr v
  | OOpen lock -> put "open"; put_nat lock
  | OClose lock -> put "close"; put_nat lock
  | OUnopen lock -> put "unopen"; put_nat lock
  | OUnclose lock -> put "unclose"; put_nat lock

let put_by_location (item : 'a -> unit) (entries : (n * 'a) list) : unit =
  let key (l, _) = match l with N0 -> 0 | Npos p -> int_of_positive p in
  put_list (fun (l, entry) -> put_number l; item entry)
    (List.sort (fun a b -> Stdlib.compare (key a) (key b)) entries)

let put_state state : unit = put_by_location (fun (v, ty) -> put_expr v; put_type ty) (cells_of state)

let put_world (world : finite_world) : unit =
  List.iter (fun store -> put_by_location put_type (bindings_of store)) [ world.store1; world.store2 ];
  put_by_location put_number world.pairs
