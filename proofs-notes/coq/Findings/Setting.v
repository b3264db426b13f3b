(** What the findings' programs share:
<<
    actors a
    lock s
    loc h : nat^{s => a}
    loc out : nat
>> *)
From Whr Require Export Lemmas.Inhabited Lemmas.WholeRuns.

Definition a : actor := 0.
Definition s : lock := 0.

(** One actor, who sees every lock. *)
Definition one_actor : Signature := {| actors := [a]; lock_policy _ := [∅ ⇒ a] |}.
Local Existing Instance one_actor.

(** The attacker who holds no lock. *)
Definition outsider : Attacker := {| attacker_actor := a; capability := ∅ |}.

Definition h : location := 0%N.
Definition out : location := 1%N.

Definition public (A : shape) : type := A ^ ⊥.
Definition secret_nat : type := TNat ^ [{[s]} ⇒ a].
Definition top_nat : type := TNat ^ ⊤.

Definition cells : store_typing := {[h := secret_nat; out := public TNat]}.

(** [e; e'] *)
Definition sequence (e e' : expr) : expr := App (Lambda "_" e') e.

(** [let x = e in e'] *)
Definition let_in (x : var) (e e' : expr) : expr := App (Lambda x e') e.

(** [out := !h] *)
Definition leak : expr := Assign (Loc out) (Deref (Loc h)).

Definition handle : type := public (TRef top_nat).
Definition allocation : expr := New (Nat 0) top_nat.

Lemma T_let granted Γ θ x e e' τ τ' :
  derivable granted Γ ∅ θ ⊥ e τ → derivable granted (<[x := τ]> Γ) ∅ θ ⊥ e' τ' →
  derivable granted Γ ∅ θ ⊥ (let_in x e e') τ'.
Proof. intros. eapply (T_app _ _ _ ∅ _ _ ⊥); [by apply T_lambda|done|done|by apply join_least|done..]. Qed.

Lemma allocation_derivable granted Γ θ : derivable granted Γ ∅ θ ⊥ allocation handle.
Proof. eapply T_new; [apply T_nat|done|by repeat constructor]. Qed.

(** Proves a closed, decidable claim. *)
Ltac by_computation := apply (bool_decide_eq_true_1 _); vm_compute; reflexivity.
