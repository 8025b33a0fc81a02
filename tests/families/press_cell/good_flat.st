// CORRECT: flat Boolean equations; SS1 on every stop, a start only with the torque off, unlock after the coasting time.
PROGRAM PressCell
VAR_INPUT
  EStopOk, EStopValid, GuardOk, GuardValid, Locked, UnlockBtn : BOOL;
  LeftNo, LeftNc, RightNo, RightNc, ModeAuto, ModeSetup : BOOL;
  EnableCh1, EnableCh2, JogBtn, ResetBtn, StoFb, SpeedLimited, V1Fb, V2Fb : BOOL;
END_VAR
VAR_OUTPUT
  Sto1, Sto2, Run, FullSpeed, V1, V2, Unlock, Reintegrate, Fault : BOOL;
END_VAR
VAR
  Auto, Setup, WasAuto, WasSetup, Safe, Ready, Asked, LockBad : BOOL;
  HandsOff, HandsOn, HandsArmed, EnableArmed, Enabled, AllOff, Permit, Command : BOOL;
  ResetUp : F_TRIG;
  JogDown : R_TRIG;
  Window, EnableSkew, StoBad, ValveBad, AtRest, BoltLate : TON;
  Braking : TOF;
END_VAR
Auto := ModeAuto AND NOT ModeSetup;
Setup := ModeSetup AND NOT ModeAuto;
ResetUp(CLK := ResetBtn);
JogDown(CLK := JogBtn);
Reintegrate := ResetBtn;

// Feedback must follow the outputs.
StoBad(IN := Sto1 = StoFb, PT := T#200ms);
ValveBad(IN := V1 = V1Fb OR V2 = V2Fb, PT := T#200ms);
Fault := Fault OR StoBad.Q OR ValveBad.Q;
AllOff := NOT Sto1 AND StoFb AND V1Fb AND V2Fb;

// The bolt is drawn once the ram has had time to coast to rest.
Asked := UnlockBtn OR (Asked AND NOT (Unlock AND ResetUp.Q));
AtRest(IN := AllOff, PT := T#2200ms);
Unlock := Asked AND (Unlock OR AtRest.Q);
BoltLate(IN := Unlock, PT := T#150ms);
LockBad := Locked AND (LockBad OR BoltLate.Q);

// Restart interlock.
Safe := EStopOk AND EStopValid AND (Setup OR (Auto AND GuardOk AND GuardValid))
  AND Auto = WasAuto AND Setup = WasSetup AND NOT Asked AND NOT Fault AND NOT LockBad;
WasAuto := Auto;
WasSetup := Setup;
Ready := Safe AND (Ready OR ResetUp.Q);

// Two hands within 500 ms; both enabling channels within 500 ms.
HandsOff := NOT LeftNo AND LeftNc AND NOT RightNo AND RightNc;
HandsOn := LeftNo AND NOT LeftNc AND RightNo AND NOT RightNc;
Window(IN := NOT HandsOff, PT := T#490ms);
EnableSkew(IN := EnableCh1 XOR EnableCh2, PT := T#500ms);
EnableArmed := NOT (EnableCh1 OR EnableCh2)
  OR (EnableArmed AND NOT EnableSkew.Q AND NOT (Enabled AND (EnableCh1 XOR EnableCh2)));
Enabled := EnableArmed AND EnableCh1 AND EnableCh2;

Permit := Ready AND ((Auto AND Locked AND HandsOn) OR (Setup AND SpeedLimited AND Enabled AND JogBtn));
Command := (Auto AND HandsArmed AND NOT Window.Q) OR (Setup AND JogDown.Q);
Run := Permit AND (Run OR (Command AND AllOff));
HandsArmed := Ready AND (HandsOff OR (HandsArmed AND NOT HandsOn));

// Safe stop 1: brake, then take the torque.
Braking(IN := Run, PT := T#300ms);
Sto1 := Braking.Q;
Sto2 := Braking.Q;
V1 := Run;
V2 := Run;
FullSpeed := Auto;
END_PROGRAM
