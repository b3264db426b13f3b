(** What [whr certify] has to say of hard.whr *)
From Whr Require Import Certificates.All.

(** * The program *)

Definition actor_public : actor := 0.
Local Instance signature : Signature := declare 1 [].

Definition Γ : context := variables [("h", (TNat ^ ⊤)%ty)].
Definition θ : store_typing := cells [].
Definition Σ : lockset := ∅.
Definition pc : policy := ⊥.

Definition τ : type := (TNat ^ ⊥).
Definition main : expr := ("h" * #0)%program.

(** * The proof *)

(** The moves of the game, as tactics. Moves/Play.v in the library explains each. *)
Import Whr.Moves.Play.
Local Existing Instance corrected.
Local Instance declared_cells : Declared := θ.
Ltac evaluate t ::= eval cbv -[Z.add Z.sub Z.mul] in t.

(* A proof can begin with these lines. Then [cases], [access], [skip] and [finish] go on.
  play [("h", (TNat ^ ⊤)%ty)].
  intros h_1 ? h_2 ?.
  each_figure; run.
*)
Theorem verdict : secure corrected Γ Σ θ pc main τ.
Proof.
  (* To be written. *)
Qed.

(* From the folder of the Makefile, the source is ../hard.whr *)
(* If you change this file, whr will not overwrite it. Checksum: cc81e9eb8640e921 *)
