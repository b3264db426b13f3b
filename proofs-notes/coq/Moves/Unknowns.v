(** Coq variables for any two related values: a set for each run, or one set where the runs must agree. *)
From Whr Require Export Moves.Claims.

(** Whether every policy inside some data is [seen]. *)
Fixpoint is_plain (seen : policy → bool) (B : shape) : bool :=
  match B with
  | TUnit | TNat => true
  | TSum (Annotated B1 p1) (Annotated B2 p2) | TProduct (Annotated B1 p1) (Annotated B2 p2) =>
      seen p1 && is_plain seen B1 && (seen p2 && is_plain seen B2)
  | _ => false
  end.

(** For each leaf of some nested pairs, whether it is the same in both runs. *)
Inductive sharing := Leaf (is_same : bool) | Halves (first second : sharing).

(** [k] holds of any two values of the type, which are related if the attacker sees the [guards]. *)
Fixpoint any_shared (plan : sharing) (guards : list policy) (τ : type) (Φ : list claim)
    (k : term → term → list claim → Prop) : Prop :=
  let 'Annotated B p := τ in
  match B, plan with
  | TUnit, _ => k SUnit SUnit Φ
  | TProduct τ1 τ2, Halves first second =>
      any_shared first (p :: guards) τ1 Φ (λ a1 a2 Φ,
        any_shared second (p :: guards) τ2 Φ (λ b1 b2, k (SPair a1 b1) (SPair a2 b2)))
  | TNat, Leaf true => ∀ n, (0 <= n)%Z → k (SNumber n) (SNumber n) Φ
  | TSum _ _, Leaf true => ∀ v ok, k (SValue v ok) (SValue v ok) (Value OnRight B v :: Value OnLeft B v :: Φ)
  | _, _ => any_linked (p :: guards) B Φ k
  end.

Section unknowns.
  Context `{Signature} {R : Reading}.
  Implicit Types (Φ : list claim) (B : shape) (τ : type) (p : policy).

  Definition is_public p : bool := bool_decide (p ⊑ ⊥).

  (** [public] says whether all the policies above [τ] are. *)
  Fixpoint sharing_of (public : bool) τ : sharing :=
    let 'Annotated B p := τ in
    let public := public && is_public p in
    match B with
    | TProduct τ1 τ2 => Halves (sharing_of public τ1) (sharing_of public τ2)
    | _ => Leaf (public && is_plain is_public B)
    end.

  Section attacker.
    Context {𝒜 : Attacker}.

    Lemma is_public_spec p : is_public p = true → visible p.
    Proof. intros ?%bool_decide_eq_true. by eapply visible_flows. Qed.

    Lemma plain_values_equal seen B v1 v2 W m :
      (∀ p, seen p = true → visible p) → is_plain seen B = true → ⟦B⟧S v1 v2 W m → v1 = v2.
    Proof.
      intros sees. revert v1 v2. induction B using shape_induction with (P0 := λ τ : type, ∀ v1 v2,
        seen τ && is_plain seen (shape_of τ) = true → ⟦τ⟧V v1 v2 W m → v1 = v2); intros v1 v2.
      - rewrite figure_8_unit. clear. naive_solver.
      - rewrite figure_8_nat. clear. naive_solver.
      - destruct τ1, τ2. intros [first second]%andb_prop. rewrite figure_8_sum.
        intros [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)]; f_equal; [by apply IHB|by apply IHB0].
      - destruct τ1, τ2. intros [first second]%andb_prop. rewrite figure_8_product.
        intros (? & ? & ? & ? & -> & -> & ? & ?). f_equal; [by apply IHB|by apply IHB0].
      - discriminate.
      - discriminate.
      - intros [shown%sees plain]%andb_prop related. apply IHB; [exact plain|]. by apply (visible_values _ _ _ _ _ _ shown).
    Qed.

    Lemma any_linked_spec guards B Φ k v1 v2 W m :
      any_linked guards B Φ k → ⌈B⌉S v1 (θ1 W) m → ⌈B⌉S v2 (θ2 W) m → true_in W m (Link guards B v1 v2) →
      Forall (true_in W m) Φ → described k v1 v2 W m.
    Proof.
      intros each formed1 formed2 link facts.
      destruct (any_value_spec OnLeft _ _ _ _ _ _ each formed1 facts) as (t1 & Φ1 & -> & facts1 & rest).
      destruct (any_value_spec OnRight _ _ _ _ _ _ rest formed2 facts1) as (t2 & Φ2 & -> & ? & last).
      eexists t1, t2, _. split_and!; [done..| |exact last]. by constructor.
    Qed.

    Lemma any_shared_spec W m plan : ∀ public guards τ Φ k v1 v2,
      sharing_of public τ = plan → (public = true → Forall visible guards) → any_shared plan guards τ Φ k →
      ⌈τ⌉V v1 (θ1 W) m → ⌈τ⌉V v2 (θ2 W) m → (Forall visible guards → ⟦τ⟧V v1 v2 W m) →
      Forall (true_in W m) Φ → described k v1 v2 W m.
    Proof.
      induction plan as [is_same|first IH1 second IH2];
        intros public guards [B p] Φ k v1 v2 planned above each formed1 formed2 related facts.
      all: assert (true_in W m (Link (p :: guards) B v1 v2)) as link
        by (intros [? ?%related]%Forall_cons; by eapply visible_values).
      all: assert (public && is_public p = true → Forall visible (p :: guards)) as seen
        by (intros [? ?%is_public_spec]%andb_prop; auto).
      - assert (is_same = true → v1 = v2) as same.
        { intros ->. assert (public && is_public p && is_plain is_public B = true) as [?%seen ?]%andb_prop
            by (destruct B; cbn [sharing_of] in planned; congruence).
          eapply plain_values_equal; [apply is_public_spec|done|by apply link]. }
        destruct B, is_same; try (by eapply any_linked_spec; [exact each|..]).
        1, 2: apply figure_9_unit in formed1 as ->, formed2 as ->; by exists SUnit, SUnit, Φ.
        + destruct same; [done|].
          destruct (any_value_spec OnLeft TNat Φ (λ t, k t t) _ _ _ each formed1 facts) as (t & Φ' & ? & ? & ?).
          by exists t, t, Φ'.
        + destruct same; [done|]. set (t := SValue v1 (unary_closed_value _ _ _ _ formed1)).
          eexists t, t, _. split_and!; [done..| |apply each]. by repeat apply Forall_cons_2.
      - destruct B; try discriminate planned. injection planned as planned1 planned2.
        apply figure_9_product in formed1 as (a1 & b1 & -> & ? & ?), formed2 as (a2 & b2 & -> & ? & ?).
        assert (Forall visible (p :: guards) → ⟦τ1⟧V a1 a2 W m ∧ ⟦τ2⟧V b1 b2 W m) as parts.
        { by intros (? & ? & ? & ? & [= <- <-] & [= <- <-] & ?)%link%figure_8_product. }
        destruct (IH1 _ _ _ _ _ a1 a2 planned1 seen each) as (t1 & t2 & Φ1 & -> & -> & ? & rest);
          [done|done|apply parts|done|].
        destruct (IH2 _ _ _ _ _ b1 b2 planned2 seen rest) as (u1 & u2 & Φ2 & -> & -> & ? & ?);
          [done|done|apply parts|done|].
        by exists (SPair t1 u1), (SPair t2 u2), Φ2.
    Qed.
  End attacker.

  Lemma related_if_linked τ Φ k : any_linked [policy_of τ] (shape_of τ) Φ k → any_related τ Φ k.
  Proof.
    intros each 𝒜 v1 v2 W m related. destruct (binary_implies_unary _ _ _ _ _ related).
    eapply any_linked_spec; [done..|by apply values_link].
  Qed.

  Lemma related_if_shared plan τ Φ k : sharing_of true τ = plan → any_shared plan [] τ Φ k → any_related τ Φ k.
  Proof.
    intros planned each 𝒜 v1 v2 W m related. destruct (binary_implies_unary _ _ _ _ _ related).
    by eapply (any_shared_spec W m plan true [] τ).
  Qed.
End unknowns.
