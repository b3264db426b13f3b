(** What the attacker sees of a plain run, and when two views agree. This is not in the paper.
    Nothing here mentions the logical relations: of [Runs.v] it needs only the type [trace]. *)
From Whr Require Export Relations.Runs Semantics.Renaming Semantics.TypeSafety Lemmas.Attackers.

(** Each visible cell of the left run, with the one that stands for it in the right run. *)
Notation pairing := (gmap N N).

(** Some steps of Figure 2, each with its observation and its active lock set. *)
Inductive plain_run (Σ : lockset) : expr → state → list (observation * lockset) → expr → state → Prop :=
  | Run_none e S :
      plain_run Σ e S [] e S
  | Run_step e S e' S' ω Σ' steps e'' S'' :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → plain_run Σ e' S' steps e'' S'' →
      plain_run Σ e S ((ω, Σ') :: steps) e'' S''.

Section views.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (B : pairing) (θ : store_typing) (τ : type).

  (** The visible steps of a run that has come to [last], and its result if that is a value. *)
  Fixpoint view (steps : list (observation * lockset)) (last : expr) : trace :=
    match steps with
    | [] => if is_value last then Returned last else Running
    | (ω, Σ') :: rest => if decide (observed ω) then Saw ω Σ' (view rest last) else view rest last
    end.

  (** The same data wherever the attacker may look. The two parameters compare references, given
      the type of their cells, and functions. *)
  Fixpoint alike (references : type → relation location) (functions : relation expr) τ v1 v2 : Prop :=
    let go := alike references functions in
    let 'Annotated A p := τ in
    visible p →
    match A, v1, v2 with
    | TUnit, Unit, Unit => True
    | TNat, Nat n1, Nat n2 => n1 = n2
    | TSum τ' _, Inl w1, Inl w2 | TSum _ τ', Inr w1, Inr w2 => go τ' w1 w2
    | TProduct τa τb, Pair a1 b1, Pair a2 b2 => go τa a1 a2 ∧ go τb b1 b2
    | TRef τ', Loc l1, Loc l2 => references τ' l1 l2
    | TArrow _ _ _ _, _, _ => functions v1 v2
    | _, _, _ => False
    end.

  (** ** Where the runs start *)

  Definition start_alike : type → relation expr := alike (λ _, eq) eq.

  Definition inputs_alike (Γ : context) θ (γ1 γ2 : substitution) : Prop :=
    closed_substitution γ1 ∧ closed_substitution γ2 ∧
    ∀ x τ, Γ !! x = Some τ → ∃ v1 v2,
      γ1 !! x = Some v1 ∧ value v1 ∧ ⟨∅; ∅; θ⟩ ⊢[⊤] v1 : τ ∧
      γ2 !! x = Some v2 ∧ value v2 ∧ ⟨∅; ∅; θ⟩ ⊢[⊤] v2 : τ ∧ start_alike τ v1 v2.

  Definition states_alike θ (S1 S2 : state) : Prop :=
    typed_state θ S1 ∧ typed_state θ S2 ∧
    ∀ l τ v1 v2, S1 !! l = Some (v1, τ) → S2 !! l = Some (v2, τ) → start_alike τ v1 v2.

  (** A file may also give an input or a cell a value [v] that has no type, or that mentions inputs.
      Both runs take it, unless its type is hidden. It must be [granted], which will mean secure. *)
  Inductive declared_starts (granted : judgment) Γ θ : substitution → state → substitution → state → Prop :=
    | Start_typed γ1 S1 γ2 S2 :
        inputs_alike Γ θ γ1 γ2 → states_alike θ S1 S2 → declared_starts granted Γ θ γ1 S1 γ2 S2
    | Start_input γ1 S1 γ2 S2 x τ v (in1 in2 : bool) :
        declared_starts granted Γ θ γ1 S1 γ2 S2 → Γ !! x = Some τ → granted Γ ∅ θ ⊥ v τ →
        value (close γ1 v) → value (close γ2 v) → (visible τ → in1 = in2) →
        declared_starts granted Γ θ (if in1 then <[x := close γ1 v]> γ1 else γ1) S1
                                    (if in2 then <[x := close γ2 v]> γ2 else γ2) S2
    | Start_cell γ1 S1 γ2 S2 l τ v (in1 in2 : bool) :
        declared_starts granted Γ θ γ1 S1 γ2 S2 → θ !! l = Some τ → granted Γ ∅ θ ⊥ v τ →
        value (close γ1 v) → value (close γ2 v) → (visible τ → in1 = in2) →
        declared_starts granted Γ θ γ1 (if in1 then <[l := (close γ1 v, τ)]> S1 else S1)
                                    γ2 (if in2 then <[l := (close γ2 v, τ)]> S2 else S2).

  (** Each visible cell of [θ] stands for itself. *)
  Definition first_pairing θ : pairing :=
    map_imap (λ l τ, if decide (visible τ) then Some l else None) θ.

  (** ** What the attacker sees *)

  (** A pointer to a hidden cell is opaque. *)
  Definition same_reference B τ (l1 l2 : location) : Prop := visible τ → B !! l1 = Some l2.

  (** So is a function. *)
  Definition look_alike B : type → relation expr := alike (same_reference B) (λ _ _, True).

  (** [B'] is [B] with the two cells written, which are partners already or are both new to it. *)
  Definition steps_look_alike B (ω1 ω2 : observation) B' : Prop :=
    match ω1, ω2 with
    | Write l1 τ v1, Write l2 τ' v2 =>
        τ = τ' ∧ (∀ k1 k2, B !! k1 = Some k2 → k1 = l1 ↔ k2 = l2) ∧
        B' = <[l1 := l2]> B ∧ look_alike B' τ v1 v2
    | _, _ => ω1 = ω2 ∧ B' = B
    end.

  (** ** What a release releases *)

  (** The types of the cells that the two runs have. *)
  Variables (cells1 cells2 : store_typing).

  (** One text, up to [B] and a one-to-one renaming of hidden cells that keeps their types. *)
  Definition same_text B (v1 v2 : expr) : Prop :=
    ∃ ρ, rename ρ v1 = v2 ∧
      (∀ l k, l ∈ locations v1 → k ∈ locations v1 → ρ l = ρ k → l = k) ∧
      ∀ l, l ∈ locations v1 →
        B !! l = Some (ρ l) ∨ ∃ τ, ¬ visible τ ∧ cells1 !! l = Some τ ∧ cells2 !! ρ l = Some τ.

  (** A function that is released is released with all that it has captured. *)
  Definition same_release B (ω1 ω2 : observation) : Prop :=
    match ω1, ω2 with
    | Write _ τ v1, Write _ τ' v2 => τ = τ' ∧ alike (same_reference B) (same_text B) τ v1 v2
    | _, _ => ω1 = ω2
    end.

  (** The views look alike step by step, and so do the results, until one run is cut short or both
      take a step under locks that the attacker lacks and do not release the same. *)
  Fixpoint views_agree τ B (t1 t2 : trace) : Prop :=
    match t1, t2 with
    | Running, _ | _, Running => True
    | Saw ω1 Σ1 rest1, Saw ω2 Σ2 rest2 =>
        held Σ1 ∨ held Σ2 ∨ same_release B ω1 ω2 →
        ∃ B', steps_look_alike B ω1 ω2 B' ∧ views_agree τ B' rest1 rest2
    | Returned v1, Returned v2 => look_alike B τ v1 v2
    | _, _ => False
    end.

  (** ** Runs that release only data *)

  (** A value of this type with no function and no reference in it. *)
  Fixpoint is_data τ v : Prop :=
    let 'Annotated A _ := τ in
    match A, v with
    | TUnit, Unit | TNat, Nat _ => True
    | TSum τ' _, Inl w | TSum _ τ', Inr w => is_data τ' w
    | TProduct τa τb, Pair a b => is_data τa a ∧ is_data τb b
    | _, _ => False
    end.

  Definition releases_data (step : observation * lockset) : Prop :=
    ∀ l τ v, step.1 = Write l τ v → visible τ → ¬ held step.2 → is_data τ v.
End views.
