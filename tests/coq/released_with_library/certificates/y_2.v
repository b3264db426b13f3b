(** What [whr certify] has to say of b/y.whr *)
From Whr Require Import Certificates.All.

(** * The program *)

Definition actor_public : actor := 0.
Local Instance signature : Signature := declare 1 [].
Definition loc_h : location := 0.
Definition loc_l : location := 1.

Definition Γ : context := variables [].
Definition θ : store_typing := cells [(loc_h, (TNat ^ ⊤)%ty); (loc_l, (TNat ^ ⊥)%ty)].
Definition Σ : lockset := ∅.
Definition pc : policy := ⊥.

Definition τ : type := (TUnit ^ ⊥).
Definition main : expr := (Loc loc_h ::= ! (Loc loc_l))%program.

(** * The proof *)

Definition t0 : type := TUnit ^ ⊥.
Definition t1 : type := TNat ^ ⊤.
Definition t2 : type := TRef (t1) ^ ⊥.
Definition t3 : type := TNat ^ ⊥.
Definition t4 : type := TRef (t3) ^ ⊥.
Definition verdict'derivation : derivation :=
  by_rule RAssign t0 [by_rule RLoc t2 []; by_rule RDeref t3 [by_rule RLoc t4 []]].

Theorem verdict : secure strict_reading Γ Σ θ pc main τ.
Proof.
  apply (secure_by_derivation _ [] verdict'derivation).
  - constructor.
  - by_computation.
Qed.

(* From the folder of the Makefile, the source is ../b/y.whr *)
(* If you change this file, whr will not overwrite it. Checksum: 976c3162e96c4f27 *)
