// CORRECT: a CASE state machine; every stop passes through Braking, and the bolt is drawn only after the coasting time.
TYPE Phase : (Stopped, Idle, Moving, Braking, Waiting, Released); END_TYPE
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
  State : Phase := Stopped;
  Mode, LastMode : INT;  // 0 invalid, 1 automatic, 2 set-up
  Grip : INT;  // 0 must be let go, 1 open, 2 gripped
  Safe, Tripped, Asked, LockBad, AllOff, HandsOff, HandsOn, Armed, Held, Pressed : BOOL;
  ResetUp : F_TRIG;
  JogDown : R_TRIG;
  Window, Skew, FeedbackBad, Ramp, Coast, Bolt : TON;
END_VAR
ResetUp(CLK := ResetBtn);
JogDown(CLK := JogBtn);
LastMode := Mode;
IF ModeAuto = ModeSetup THEN Mode := 0; ELSIF ModeAuto THEN Mode := 1; ELSE Mode := 2; END_IF;

Skew(IN := EnableCh1 <> EnableCh2, PT := T#500ms);
IF NOT EnableCh1 AND NOT EnableCh2 THEN Grip := 1;
ELSIF EnableCh1 AND EnableCh2 THEN IF Grip = 1 THEN Grip := 2; END_IF;
ELSIF Grip = 2 OR Skew.Q THEN Grip := 0;
END_IF;

HandsOff := NOT LeftNo AND LeftNc AND NOT RightNo AND RightNc;
HandsOn := LeftNo AND NOT LeftNc AND RightNo AND NOT RightNc;
Window(IN := NOT HandsOff, PT := T#490ms);
FeedbackBad(IN := Sto1 = StoFb OR V1 = V1Fb OR V2 = V2Fb, PT := T#200ms);
IF FeedbackBad.Q THEN Fault := TRUE; END_IF;
Bolt(IN := Unlock, PT := T#150ms);
LockBad := Locked AND (LockBad OR Bolt.Q);
AllOff := StoFb AND V1Fb AND V2Fb;
IF UnlockBtn THEN Asked := TRUE; END_IF;

Safe := EStopOk AND EStopValid AND Mode = LastMode AND NOT Fault AND NOT LockBad;
CASE Mode OF
  1: Safe := Safe AND GuardOk AND GuardValid;
     Held := HandsOn AND Locked;
     Pressed := Armed AND NOT Window.Q;
  2: Held := Grip = 2 AND JogBtn AND SpeedLimited;
     Pressed := JogDown.Q;
ELSE Safe := FALSE; Held := FALSE; Pressed := FALSE;
END_CASE;
IF NOT Safe THEN Tripped := TRUE; ELSIF ResetUp.Q THEN Tripped := FALSE; END_IF;
Armed := NOT Tripped AND (HandsOff OR (Armed AND NOT HandsOn));

Ramp(IN := State = Braking, PT := T#300ms);
Coast(IN := State = Waiting AND AllOff, PT := T#2200ms);
CASE State OF
  Stopped: IF Asked THEN State := Waiting; ELSIF NOT Tripped THEN State := Idle; END_IF;
  Idle: IF Tripped OR Asked THEN State := Stopped;
        ELSIF Held AND Pressed AND AllOff THEN State := Moving; END_IF;
  Moving: IF Tripped OR Asked OR NOT Held THEN State := Braking; END_IF;
  Braking: IF Ramp.Q THEN State := Stopped; END_IF;
  Waiting: IF Coast.Q THEN State := Released; END_IF;
  Released: IF ResetUp.Q THEN Asked := FALSE; State := Stopped; END_IF;
END_CASE;

Run := State = Moving;
Sto1 := State = Moving OR State = Braking;
Sto2 := Sto1;
V1 := Run;
V2 := Run;
FullSpeed := Mode = 1;
Unlock := State = Released;
Reintegrate := ResetBtn;
END_PROGRAM
