namespace Multidrop.OmronNt;

/// <summary>What the operating commands do to a simulated terminal in RUN.</summary>
internal static class EscInterpreter
{
    /// <summary>Below this, a flashing lamp is reported as lit.</summary>
    private const int FirstLampThatReportsFlashing = 32;

    /// <summary>Runs a command, and returns its answer if it has one.</summary>
    public static EscMessage? Run(Panel panel, EscMessage command)
    {
        switch (command.Code)
        {
            case Esc.AskScreen:
                return new(Esc.Screen, panel.Screen);
            case Esc.AskBattery:
                return new(Esc.Battery, panel.IsBatteryLow ? 1 : 0);
            case Esc.AskLamp:
                var state = (int)panel.Lamps[command[0]];
                return new(Esc.Lamp, command[0] < FirstLampThatReportsFlashing ? Math.Min(state, 1) : state, command[0]);
            case Esc.Show or Esc.Overlay:
                panel.Show(command[0], overlays: command.Code == Esc.Overlay);
                break;
            case Esc.WriteString:
                panel.Strings[command[1]] = TerminalText.Pad(command.Data, panel.Model.StringBytes);
                break;
            case Esc.WriteShortNumeral:
                panel.WriteNumeral(
                    command[0], Model.ReplaceDigits(panel.Numerals[command[0]], 1, Math.Abs(command[1]), command[1] < 0));
                break;
            case Esc.WriteNumeral:
                panel.WriteNumeral(command[0], command[1]);
                break;
            case Esc.WriteLamp:
                panel.Lamps[command[1]] = (LampState)command[0];
                break;
            case Esc.Lock or Esc.Unlock:
                panel.AreKeysLocked = (TerminalInputs)command[0] == TerminalInputs.Switches
                    ? panel.AreKeysLocked
                    : command.Code == Esc.Lock;
                panel.AreSwitchesLocked = (TerminalInputs)command[0] == TerminalInputs.Keys
                    ? panel.AreSwitchesLocked
                    : command.Code == Esc.Lock;
                break;
            case Esc.Backlight:
                panel.Outputs = panel.Outputs with { Backlight = command[0] == 1 };
                break;
            case Esc.Alarm:
                panel.Outputs = panel.Outputs with { Alarm = command[0] == 1 };
                break;
            case Esc.Buzzer:
                panel.Outputs = panel.Outputs with { Buzzer = (BuzzerMode)command[0] };
                break;
            case Esc.EraseHistory:
                panel.History.Clear();
                break;
            case Esc.InvertDisplay:
                panel.IsInverted = command[0] == 1;
                break;
            case Esc.ForbidModeChange:
                panel.IsMenuLocked = command[0] == 1;
                break;
            default:
                panel.Canvas.Run(command);
                break;
        }

        return null;
    }
}
