(** Which cells can be partners: a new cell differs from each old one, and [β] is a bijection. *)
From Whr Require Export Moves.Writes.

(** The facts, and that the runs' new cells differ from those in the facts with these numbers. *)
Definition with_new (new1 new2 : option location) (older : list nat) (Φ : list claim) : list claim :=
  map (λ i, match nth i Φ Trivial with
            | Value s (TRef _) (Loc k) => match pick s new1 new2 with Some l => Differ l k | None => Trivial end
            | _ => Trivial
            end) older ++ Φ.

Section cells.
  Context `{Signature} {R : Reading} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (τ : type).

  Lemma is_new (S : state) θ l : has_cells S θ → S !! l = None → θ !! l = None.
  Proof. intros each ?. destruct (θ !! l) eqn:found; [apply each in found|]; naive_solver. Qed.

  Lemma standing_new {𝒜 : Attacker} new1 new2 older n Φ W m :
    standing n Φ W m → (∀ s l, pick s new1 new2 = Some l → store s W !! l = None) →
    standing n (with_new new1 new2 older Φ) W m.
  Proof.
    intros (? & ? & facts) new. split; [done|split; [done|]]. apply Forall_app. split; [|done].
    apply Forall_map, Forall_true. intros i.
    assert (true_in W m (nth i Φ Trivial)) as fact by (revert i; induction facts; intros []; simpl; auto).
    destruct (nth i Φ Trivial) as [s [] []| | | | | | | | | | | | |]; try done. destruct (pick s new1 new2) eqn:own; [|done].
    apply new in own. apply reference_typed in fact. simpl. congruence.
  Qed.

  (** The cell [l] of one run would have both [k] and [k'] for its partner. *)
  Theorem two_partners s τ l k k' A Φ c n :
    goal A Φ (Link [] (TRef τ) (Loc (pick s l k)) (Loc (pick s k l))) n →
    goal A Φ (Link [] (TRef τ) (Loc (pick s l k')) (Loc (pick s k' l))) n →
    goal A Φ (Differ k k') n → goal A Φ c n.
  Proof.
    intros first second differ. apply goal_intro. intros 𝒜 W m ? ?. use first W m. use second W m. use differ W m.
    apply references_matched in first as (_ & _ & first), second as (_ & _ & second).
    pose proof (β_bijective W _ _ _ _ first second). destruct s; simpl in *; tauto.
  Qed.
End cells.
