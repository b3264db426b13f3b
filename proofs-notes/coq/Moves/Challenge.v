(** The attacker's move: which locks it opens. *)
From Whr Require Export Moves.Alone.

(** Whether [t] is no value, whatever its unknown parts are. *)
Fixpoint is_unfinished (t : term) : bool :=
  match t with
  | SNumber _ | SValue _ _ | SFunction _ _ _ | SRunning _ | SWithin _ _ | SLoc _ | SUnit | SNat _ | SLambda _ _ | SPart _ => false
  | SPair t t' => is_unfinished t || is_unfinished t'
  | SInl t | SInr t => is_unfinished t
  | _ => true
  end.

Section challenge.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position).

  (** The position once the attacker has moved, with [learn] applied to what is known of one lock set. *)
  Definition choosing (s : side) (learn : known → known) P : position :=
    let κ := known_at s P in
    match P with
    | Both τ Σ _ t1 t2 =>
        Both τ Σ (Some (pick s (learn κ, known_at OnRight P) (known_at OnLeft P, learn κ))) t1 t2
    | One τ pc _ t => One τ pc (Some (learn κ)) t
    end.

  Lemma fits_open σ κ Σ : fits κ Σ → σ ∈ Σ → fits (with_open σ κ) Σ.
  Proof. unfold fits. simpl. set_solver. Qed.

  Lemma fits_shut σ κ Σ : fits κ Σ → σ ∉ Σ → fits (with_shut σ κ) Σ.
  Proof. unfold fits. simpl. set_solver. Qed.

  Lemma fits_either σ κ Σ : fits κ Σ → fits (with_open σ κ) Σ ∨ fits (with_shut σ κ) Σ.
  Proof. destruct (decide (σ ∈ Σ)); auto using fits_open, fits_shut. Qed.

  Theorem challenge s σ A Φ P n :
    goal A Φ (At (choosing s (with_open σ) P)) n → goal A Φ (At (choosing s (with_shut σ) P)) n →
    goal A Φ (At P) n.
  Proof using sound.
    intros if_open if_shut. apply goal_intro. intros 𝒜 W m ? ?. use if_open W m. use if_shut W m.
    destruct P as [τ Σ chosen t1 t2|τ pc chosen t].
    - apply both_intro. intros Σ1 Σ2 W' m' S1 S2 ? ? fits1 fits2.
      destruct s; [destruct (fits_either σ _ _ fits1)|destruct (fits_either σ _ _ fits2)];
        [by apply if_open|by apply if_shut|by apply if_open|by apply if_shut].
    - apply one_intro. split; [apply if_open|].
      intros S θ m' Σ [|]%(fits_either σ); [by apply if_open|by apply if_shut].
  Qed.

  Definition choosing_both (learn : known → known) P : position := choosing OnRight learn (choosing OnLeft learn P).

  (** The two lock sets cannot differ in a lock that the attacker sees. *)
  Theorem challenge_both σ A Φ P n :
    is_binary P && all_see A (lock_policy σ) = true →
    goal A Φ (At (choosing_both (with_open σ) P)) n → goal A Φ (At (choosing_both (with_shut σ) P)) n →
    goal A Φ (At P) n.
  Proof.
    intros [? seen]%andb_prop if_open if_shut. apply goal_intro. intros 𝒜 W m ? ?. use if_open W m. use if_shut W m.
    destruct P as [τ Σ chosen t1 t2|]; [|done]. apply both_intro. intros Σ1 Σ2 W' m' S1 S2 ? ? fits1 fits2 alike.
    eapply all_see_spec, alike in seen; [|done]. destruct (decide (σ ∈ Σ1)).
    - apply if_open; [done|done|apply fits_open; [done|tauto]..|done].
    - apply if_shut; [done|done|apply fits_shut; [done|tauto]..|done].
  Qed.

  (** The defender may answer as if the attacker had not moved. *)
  Definition unchosen P : position := with_term OnLeft (term_at OnLeft P) P.

  Lemma unfinished_not_value t : is_unfinished t = true → ¬ value (denote t).
  Proof. induction t; try done; simpl; rewrite ?orb_true_iff; inversion 2; tauto. Qed.

  Theorem challenge_ignored A Φ P n :
    is_unfinished (term_at OnLeft P) || is_unfinished (term_at OnRight P) = true →
    goal A Φ (At (unchosen P)) n → goal A Φ (At P) n.
  Proof using sound.
    intros unfinished next. apply goal_intro. intros 𝒜 W m ? ?. use next W m. unfold unchosen in next.
    rewrite At_with_term in next.
    apply orb_prop in unfinished as [|]; eapply unchosen_suffices; eauto using unfinished_not_value.
  Qed.
End challenge.
