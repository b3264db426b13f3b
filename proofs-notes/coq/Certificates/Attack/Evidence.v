(** The values that an attacker supplies. Figure 8 must relate them, so each pair comes with the
    reason why it does: its form if it is data, and a derivation if it is a function. *)
From Whr Require Export Spec.Derivation Lemmas.Fundamental.

Inductive evidence :=
  | SameUnit
  | SameNat (n : N)
  | Matched (l1 l2 : location)
  | BothInl (inner : evidence)
  | BothInr (inner : evidence)
  | BothPair (first second : evidence)
  (** At a hidden type each run has a value of its own. *)
  | Secret (left right : evidence)
  (** One typed function. Its two instances differ in the variables that [Capture] binds. *)
  | Typed (x : var) (body : expr) (d : derivation)
  | Capture (x : var) (τ : type) (captured inner : evidence)
  (** Evidence for the type as this attacker sees it, with [⊥] for each visible policy. *)
  | AsSeen (inner : evidence).

Inductive side := Left | Right.

Definition on {A} (s : side) (a b : A) : A := match s with Left => a | Right => b end.

Fixpoint supplied_in (s : side) (γ : substitution) (ev : evidence) : expr :=
  match ev with
  | SameUnit => Unit
  | SameNat n => Nat n
  | Matched l1 l2 => Loc (on s l1 l2)
  | BothInl inner => Inl (supplied_in s γ inner)
  | BothInr inner => Inr (supplied_in s γ inner)
  | BothPair first second => Pair (supplied_in s γ first) (supplied_in s γ second)
  | Secret a b => match s with Left => supplied_in s γ a | Right => supplied_in s γ b end
  | Typed x body _ => close γ (Lambda x body)
  | Capture x _ captured inner => supplied_in s (<[x := supplied_in s γ captured]> γ) inner
  | AsSeen inner => supplied_in s γ inner
  end.

(** The value of one run. *)
Definition supplied (s : side) : evidence → expr := supplied_in s ∅.

(** Pairs of cells, each with its type, that every world in play is known to match. *)
Notation matching := (list (location * location * type)).

Definition declared_matching (θ : store_typing) : matching :=
  map (λ '(l, τ), (l, l, τ)) (map_to_list θ).

Definition matched (W : world) '((l1, l2, τ) : location * location * type) : Prop :=
  θ1 W !! l1 = Some τ ∧ θ2 W !! l2 = Some τ ∧ β W l1 l2.

(** The defender picks the worlds. This is all that the attacker knows of them. *)
Definition knows (θ : store_typing) (known : matching) (W : world) : Prop :=
  identity_world θ ⊑ W ∧ Forall (matched W) known.

Lemma knows_future θ known W W' : knows θ known W → W ⊑ W' → knows θ known W'.
Proof.
  intros [? all] future. split; [later|]. eapply Forall_impl; [exact all|].
  intros [[l1 l2] τ] (? & ? & ?). destruct future as (? & ? & ?).
  split_and!; [by eapply lookup_weaken..|auto].
Qed.

Lemma knows_declared (θ θ' : store_typing) : θ ⊆ θ' → knows θ (declared_matching θ) (identity_world θ').
Proof.
  intros ?. apply (knows_future _ _ (identity_world θ)); [|later]. split; [done|].
  apply Forall_fmap, Forall_forall. intros [l τ] ?%elem_of_map_to_list. by repeat split.
Qed.

Section evidence.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Variables (θ : store_typing) (known : matching).

  Fixpoint as_seen (τ : type) : type :=
    let 'Annotated A p := τ in
    Annotated match A with
              | TSum τ1 τ2 => TSum (as_seen τ1) (as_seen τ2)
              | TProduct τ1 τ2 => TProduct (as_seen τ1) (as_seen τ2)
              | TArrow τ1 Σ pc τ2 => TArrow (as_seen τ1) Σ pc (as_seen τ2)
              | _ => A
              end (if decide (visible p) then ⊥ else p).

  Lemma same_visibility_included A B (p q : policy) :
    (visible q → visible p) → shape_included A B → included (A ^ p) (B ^ q).
  Proof.
    intros seen [unary binary]. split; [done|]. intros v v' W m related. destruct (decide (visible q)).
    - rewrite visible_values in * by auto. auto.
    - apply binary_implies_unary in related as [? ?]. apply hidden_values; simpl; auto.
  Qed.

  Lemma as_seen_included τ : included (as_seen τ) τ ∧ included τ (as_seen τ).
  Proof.
    revert τ. fix IH 1. intros [A p]. cbn [as_seen].
    destruct A as [| |τ1 τ2|τ1 τ2| |τ1 ? ? τ2]; try (destruct (IH τ1), (IH τ2)); clear IH;
      (split; (apply same_visibility_included; [case_decide; auto using visible_bottom|]));
      first [by apply compatible_sub_sum|by apply compatible_sub_prod|by apply compatible_sub_arrow|by split].
  Qed.

  Fixpoint justifies_in (Γ : context) (ev : evidence) (τ : type) : bool :=
    match ev, shape_of τ with
    | SameUnit, TUnit | SameNat _, TNat => true
    | Matched l1 l2, TRef cell => bool_decide ((l1, l2, cell) ∈ known)
    | BothInl inner, TSum τ' _ | BothInr inner, TSum _ τ' => justifies_in Γ inner τ'
    | BothPair first second, TProduct τ1 τ2 => justifies_in Γ first τ1 && justifies_in Γ second τ2
    | Secret a b, _ => bool_decide (¬ visible τ) && justifies_in Γ a τ && justifies_in Γ b τ
    | Typed x body d, TArrow τ1 Σ pc τ2 =>
        bool_decide (concluded d = τ2) && checker (<[x := τ1]> Γ) Σ θ pc body d
    | Capture x τ' captured inner, _ =>
        justifies_in Γ captured τ' && justifies_in (<[x := τ']> Γ) inner τ
    | AsSeen inner, _ => justifies_in Γ inner (as_seen τ)
    | _, _ => false
    end.

  Definition justifies : evidence → type → bool := justifies_in ∅.

  Lemma typed_function_related Γ γ1 γ2 x body τ1 Σ pc τ2 p W m :
    ⟨<[x := τ1]> Γ; Σ; θ⟩ ⊢[pc] body : τ2 → identity_world θ ⊑ W → related_substitutions Γ γ1 γ2 W m →
    ⟦TArrow τ1 Σ pc τ2 ^ p⟧V (close γ1 (Lambda x body)) (close γ2 (Lambda x body)) W m.
  Proof using sound.
    intros typing future related. destruct (substitutions_unary _ _ _ _ _ related).
    assert (∀ δ θ', θ ⊆ θ' → unary_substitution Γ δ θ' m →
      ⌈TArrow τ1 Σ pc τ2⌉S (close δ (Lambda x body)) θ' m) as unary.
    { intros δ θ' ? ?. apply (T_lambda _ _ ∅ _ _ ⊥), (typed_secure_against 𝒜) in typing.
      eapply secure_unary, figure_9_expression in typing as [[not_value _]|]; [|done..].
      destruct not_value. constructor. }
    apply binary_lambda; [|apply unary; [apply future|done]..].
    eapply secure_binary_body; [by apply typed_secure_against|done..].
  Qed.

  Lemma justifies_in_related ev W m : knows θ known W → ∀ Γ γ1 γ2 τ,
    related_substitutions Γ γ1 γ2 W m → justifies_in Γ ev τ = true →
    ⟦τ⟧V (supplied_in Left γ1 ev) (supplied_in Right γ2 ev) W m.
  Proof using sound.
    intros [future all]. induction ev as [| | | | | |a IHa b IHb| |x τ' captured IHcaptured inner IH|inner IH];
      intros Γ γ1 γ2 [A p] related; cbn [justifies_in shape_of supplied_in on];
      rewrite ?andb_true_iff, ?bool_decide_eq_true.
    - destruct A; try done. intros _. apply related_units.
    - destruct A; try done. intros _. apply related_numbers.
    - destruct A; try done. intros member%bool_decide_eq_true.
      destruct (proj1 (Forall_forall _ _) all _ member) as (? & ? & ?).
      apply annotated_values, figure_8_ref. eauto 8.
    - destruct A; try done. intros ?. apply annotated_values, figure_8_sum. left. eauto 6.
    - destruct A; try done. intros ?. apply annotated_values, figure_8_sum. right. eauto 6.
    - destruct A; try done. intros [? ?]%andb_prop. apply annotated_values, figure_8_product. eauto 10.
    - intros [[? ?] ?]. apply hidden_values; [done|eapply binary_left|eapply binary_right]; eauto.
    - destruct A; try done. intros [<-%bool_decide_eq_true ?%checker_sound]%andb_prop.
      by eapply typed_function_related.
    - intros [captured_justified ?]. eapply IH; [|eassumption].
      pose proof (IHcaptured _ _ _ _ related captured_justified) as values.
      destruct (binary_implies_unary _ _ _ _ _ values), related as (? & ? & each).
      split_and!; [apply closed_substitution_insert; eauto using unary_is_closed..|].
      intros y τy [[<- <-]|[? ?]]%lookup_insert_Some;
        [rewrite !lookup_insert|rewrite !lookup_insert_ne by done]; eauto.
    - intros ?. apply (proj2 (proj1 (as_seen_included _))). by eapply IH.
  Qed.

  Lemma justifies_related ev τ W m :
    knows θ known W → justifies ev τ = true → ⟦τ⟧V (supplied Left ev) (supplied Right ev) W m.
  Proof using sound. intros ?. apply justifies_in_related; [done|apply related_substitutions_empty]. Qed.
End evidence.
