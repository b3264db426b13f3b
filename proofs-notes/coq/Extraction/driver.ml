(* Answers questions with the code that Coq extracts, a line for a line. *)

open Extracted
open Wire

(* The language. *)

(* A step under each lock set in turn, for as long as there is one. *)
let run (signature : signature) : unit =
  let rec steps e state = function
    | [] -> ()
    | locks :: later ->
        match step_function e locks state with
        | None -> put (if is_value e then "value" else "stuck")
        | Some (((e, state), observation), active) ->
            put_expr e; put_state state; put_observation observation;
            put_list put_policy (Option.to_list (observation_policy signature observation));
            put_locks active; put ";";
            steps e state later in
  let e = read_expr () in
  let state = read_state () in
  steps e state (read_list read_locks)

let policies (signature : signature) : unit =
  let p = read_policy () in let q = read_policy () in
  let actor = read_nat () in let locks = read_locks () in
  put_bool (decide_flows signature p q);
  put_bool (decide_allows p actor locks);
  List.iter (fun policy -> put_policy (normalise policy))
    [ p; policy_join p q; specialise p locks; policy_bottom signature ]

let derivation (signature : signature) : unit =
  let variables = context_of (read_list (read_pair word read_type)) in
  let locks = read_locks () in
  let store = read_store () in
  let pc = read_policy () in let term = read_expr () in
  put_bool (checker signature variables locks store pc term (read_derivation ()))

(* The relations. Each question starts with the attacker and the reading. *)

type setting = { signature : signature; attacker : attacker; variation : variation; tests : pointTests }

let read_setting (signature : signature) : setting =
  let attacker_actor = read_nat () in let capability = read_locks () in
  let name = word () in let printed = read_list word in
  let left_as_printed = function
    | StateTyping -> List.mem "state-typing" printed
    | FunctionLocks -> List.mem "function-locks" printed
    | Progress -> List.mem "progress" printed in
  let reading is_strict = { is_strict; left_as_printed } in
  let variation, tests = match name with
    | "paper" -> variation_of (reading false), reading_tests (reading false)
    | "strict" -> variation_of (reading true), reading_tests (reading true)
    | "matched-locations" -> matched_locations, matched_tests
    | "lockstep" -> lockstep, paper_tests
    | "never-parting" -> variation_of (reading false), never_parting
    | other -> failwith (other ^ " is no variation") in
  { signature; attacker = { attacker_actor; capability }; variation; tests }

let data { signature; attacker; variation } : unit =
  let present = read_world () in let { locks1; locks2; chosen_world = w; state1; state2 } = read_challenge () in
  let Annotated (_, policy) as ty = read_type () in let v1, v2 = read_both read_expr in
  let seen1, seen2 = read_both read_observation in
  List.iter (fun (name, truth) -> put name; put_bool truth)
    [ "visible", decide_visible signature attacker policy;
      "observed", decide_observed signature attacker seen1;
      "held", decide_held attacker locks1;
      "low-equivalent", decide_low_equivalent signature attacker locks1 locks2;
      "future", future_test present w;
      "values-apart", apart_test signature attacker ty v1 v2;
      "apart", observations_apart_test signature attacker seen1 seen2;
      "figure-6", indistinguishable_test signature attacker w seen1 seen2;
      "figure-7", irrelevant_test signature attacker w seen1 seen2;
      "figure-8", binary_test signature attacker ty v1 v2 w;
      "figure-9", unary_test ty v1 w.store1;
      "definition-4.1", states_test signature variation attacker w state1 state2;
      "definition-4.4", well_formed_test state1 w.store1 ]

(* True of about `percent` in a hundred positions, by a hash of the position as it is written. *)
let arbitrary (percent : int) : binary_terms_test = fun ty e1 e2 world locks1 locks2 index ->
  let text = written (fun () ->
    put_expr e1; put_expr e2; put_world world; put_locks locks1; put_locks locks2; put_nat index; put_type ty) in
  let mix hash letter = ((hash lxor Char.code letter) * 16777619) land 0xFFFFFFFF in
  (Stdlib.String.fold_left mix 2166136261 text lsr 16) mod 100 < percent

let read_position () =
  let e1, e2 = read_both read_expr in let world = read_world () in
  let locks1, locks2 = read_both read_locks in let index = read_nat () in
  (e1, e2, world, locks1, locks2, index, read_type ())

let round { signature; attacker; variation; tests } : unit =
  let e1, e2, _, locks1, locks2, _, ty = read_position () in
  let c = read_challenge () in let index = read_nat () in
  let next = arbitrary (int_of_nat (read_nat ())) in
  put "round";
  put_bool (round_test signature variation tests attacker next ty locks1 locks2
              c.locks1 c.locks2 c.chosen_world index c.state1 c.state2 e1 e2 c.fresh1 c.fresh2)

(* Figure 5 on two terms in two worlds, Figure 9 on the first, and Figure 8 on two functions. *)
let rounds { signature; attacker; variation; tests } : unit =
  let e1, e2, world, locks1, locks2, index, ty = read_position () in
  let other_world = read_world () in let pc = read_policy () in
  let f1, f2 = read_both read_expr in let arrow = read_type () in
  let challenges = read_list read_challenge in let calls = read_list read_call in
  let left_half c =
    { lone_locks = c.locks1; lone_store = c.chosen_world.store1; lone_state = c.state1; lone_fresh = c.fresh1 } in
  let binary = binary_rounds signature variation tests attacker challenges index in
  let unary = unary_rounds signature variation (List.map left_half challenges) index in
  put "figure-5"; put_bool (binary ty e1 e2 world locks1 locks2 index);
  put "figure-5-again"; put_bool (binary ty e1 e2 other_world locks1 locks2 index);
  put "figure-9"; put_bool (unary ty pc e1 world.store1 index);
  match arrow with
  | Annotated (TArrow (argument, locks, pc, result), policy) ->
      put "functions";
      put_bool (functions_test signature variation attacker binary unary calls
                  argument locks pc result policy f1 f2 world index)
  | _ -> failwith "the type of two functions is an arrow"

let () =
  try
    while true do
      words := Stdlib.String.split_on_char ' ' (input_line stdin);
      let question = match word () with
        | "run" -> run
        | "policies" -> policies
        | "derivation" -> derivation
        | "data" -> fun signature -> data (read_setting signature)
        | "round" -> fun signature -> round (read_setting signature)
        | "rounds" -> fun signature -> rounds (read_setting signature)
        | other -> failwith (other ^ " is no question") in
      print_endline (written (fun () ->
        try question (read_signature ()) with Unknown word -> put "unknown"; put word))
    done
  with End_of_file -> ()
