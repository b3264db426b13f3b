(** A part of the program that is secure by itself, as a well-typed one is, is in Figures 5 and 9
    whatever values its variables have come to hold. *)
From Whr Require Export Moves.Claims.
From Whr Require Import Certificates.Notation.

(** The values of the variables, as the one argument that the prover passes. *)
Definition tuple_type `{Signature} (inputs : list (var * type)) : type :=
  foldr (λ input rest, TProduct input.2 rest ^ ⊥)%ty (TUnit ^ ⊥)%ty inputs.
Definition tuple (values : list term) : expr := denote (foldr SPair SUnit values).

Fixpoint instantiate (inputs : list (var * type)) (values : list term) (t : term) : term :=
  match inputs, values with
  | (x, _) :: inputs, v :: values => instantiate inputs values (replace x v t)
  | _, _ => t
  end.

Section typed_parts.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (τ : type).

  Definition closes (γ : substitution) inputs values : Prop :=
    ∀ t, denote (instantiate inputs values t) = close γ (denote t).

  Lemma closes_cons γ x τ v inputs values :
    closed (denote v) → closes γ inputs values → closes (<[x := denote v]> γ) ((x, τ) :: inputs) (v :: values).
  Proof. intros ? rest t. simpl. by rewrite rest, denote_replace, close_substitute. Qed.

  Lemma formed_tuple {𝒜 : Attacker} inputs θ m : ∀ values,
    ⌈tuple_type inputs⌉V (tuple values) θ m → ∃ δ, unary_substitution (variables inputs) δ θ m ∧ closes δ inputs values.
  Proof.
    induction inputs as [|[x τ] inputs IH]; intros values.
    - intros _. exists ∅. split; [|intros t; by rewrite close_empty].
      split; [apply closed_substitution_empty|by intros ? ? [=]].
    - intros (? & ? & pair & first & rest)%figure_9_product. destruct values as [|v values]; [done|].
      injection pair as <- <-. destruct (IH values rest) as (δ & [? each] & ?).
      pose proof (unary_is_closed _ _ _ _ first). exists (<[x := denote v]> δ). split; [|by apply closes_cons].
      split; [by apply closed_substitution_insert|].
      intros y τ' [[<- <-]|[? ?%each]]%(lookup_insert_Some (variables inputs)); [rewrite lookup_insert; eauto|by rewrite lookup_insert_ne].
  Qed.

  Lemma related_tuples {𝒜 : Attacker} inputs W m : ∀ values1 values2,
    ⟦tuple_type inputs⟧V (tuple values1) (tuple values2) W m →
    ∃ γ1 γ2, related_substitutions (variables inputs) γ1 γ2 W m ∧ closes γ1 inputs values1 ∧ closes γ2 inputs values2.
  Proof.
    induction inputs as [|[x τ] inputs IH]; intros values1 values2.
    - intros _. exists ∅, ∅. split_and!; [apply related_substitutions_empty|intros t; by rewrite close_empty..].
    - intros (? & ? & ? & ? & pair1 & pair2 & first & rest)%public_values%figure_8_product.
      destruct values1 as [|v1 values1], values2 as [|v2 values2]; try done.
      injection pair1 as <- <-. injection pair2 as <- <-.
      destruct (IH values1 values2 rest) as (γ1 & γ2 & (? & ? & each) & ? & ?).
      destruct (binary_implies_unary _ _ _ _ _ first) as [?%unary_is_closed ?%unary_is_closed].
      exists (<[x := denote v1]> γ1), (<[x := denote v2]> γ2). split_and!; [|by apply closes_cons..].
      split_and!; [by apply closed_substitution_insert..|].
      intros y τ' [[<- <-]|[? ?%each]]%(lookup_insert_Some (variables inputs)); [rewrite !lookup_insert; eauto|by rewrite !lookup_insert_ne].
  Qed.

  Theorem part_formed {inputs Σ pc e τ} :
    secure R (variables inputs) Σ declared pc e τ → ∀ s values A Φ c n,
    c = Term s τ pc (denote (instantiate inputs values (embed e))) →
    goal A Φ (Value s (shape_of (tuple_type inputs)) (tuple values)) n → goal A Φ c n.
  Proof using sound.
    intros security s values A Φ c n -> formed 𝒜 W m one below future facts.
    destruct (formed_tuple inputs _ _ _ (formed _ W m one below future facts)) as (δ & ? & closing).
    rewrite closing, denote_embed. eapply secure_unary; [apply security, one| |done]. destruct s; apply future.
  Qed.

  Theorem parts_related {inputs Σ pc e τ} :
    secure R (variables inputs) Σ declared pc e τ → ∀ values1 values2 A Φ c n,
    c = Terms τ Σ (denote (instantiate inputs values1 (embed e))) (denote (instantiate inputs values2 (embed e))) →
    goal A Φ (Values (tuple_type inputs) (tuple values1) (tuple values2)) n → goal A Φ c n.
  Proof.
    intros security values1 values2 A Φ c n -> related 𝒜 W m one below future facts.
    destruct (related_tuples _ _ _ _ _ (related _ W m one below future facts)) as (γ1 & γ2 & ? & closing1 & closing2).
    rewrite closing1, closing2, denote_embed. eapply secure_binary; [apply security, one|done..].
  Qed.
End typed_parts.
