  (* A proof of repeated-addition.whr by Certificates/ByHand.v, which users have built on. *)
  apply (secure_by_computing [("h", TBool ^ ⊤); ("a", TNat ^ ⊥); ("b", TNat ^ ⊥)]%ty); [done|].
  intros 𝒜 W m h1 h2 (b1 & b2 & -> & ->)%any_booleans.
  intros ? ? (a & -> & ->)%public_number ? ? (b & -> & ->)%public_number.
  exists (Loc loc_out ::= #(a * b))%program.

  (* By induction, the body of the recursion computes the product. *)
  pose (body self n := (if: #n == #0 then #0 else #a + App self (#n - #1))%program).
  pose (F := (fun: "times" => fun: "n" => if: "n" == #0 then #0 else #a + "times" ("n" - #1))%program).
  assert (∀ n, computes (body (recursion F) n) (Nat (a * n))) as product.
  { induction n as [|n IH] using N.peano_ind; unfold body; step.
    - rewrite N.mul_0_r, N.eqb_refl. by step.
    - rewrite (proj2 (N.eqb_neq _ _)) by lia. do 6 step.
      replace (N.succ n - 1)%N with n by lia.
      etrans; [apply (computes_in [FArithmeticR Add (Nat a)]), IH; by repeat constructor|].
      step. by replace (a + a * n)%N with (a * N.succ n)%N by lia. }

  (* So either branch comes to the same assignment, and that has a type. *)
  enough (∀ h, computes (substitute "b" (Nat b) (substitute "a" (Nat a) (substitute "h" (boolean h) main)))
                        (Loc loc_out ::= #(a * b))%program) as same.
  { split_and!; [apply same..|]. by eapply T_assign; [apply T_loc| |apply T_nat|]. }
  intros []; [|by do 2 step].
  do 6 step. by apply (computes_in [FAssignR loc_out]), product.
