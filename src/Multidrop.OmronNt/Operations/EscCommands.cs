using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Commands as ESC messages. The codec checks their numbers against the model.</summary>
internal static class EscCommands
{
    public static EscMessage[] For(Command command, TerminalProtocol device) => command is WriteOutputs all
        ? [Flag(Esc.Backlight, all.Backlight), Flag(Esc.Alarm, all.Alarm), new(Esc.Buzzer, (int)all.Buzzer)]
        : [One(command, device)];

    private static EscMessage One(Command command, TerminalProtocol device) => command switch
    {
        ShowScreen show => new(Esc.Show, show.Screen),
        OverlayScreen overlay => new(Esc.Overlay, overlay.Screen),
        WriteNumeral write => new(Esc.WriteNumeral, write.Entry, write.Value),
        WriteDigits { Digit: 1 } write => new(Esc.WriteShortNumeral, write.Entry, write.Value),
        WriteDigits =>
            throw MultidropException.Invalid("RS-232C and RS-422 can replace only the lowest four digits: digit must be 1."),
        WriteString write => String(write.Entry, device.Text.Encode(write.Text, device.Model.StringBytes)),
        WriteStringBytes write => String(write.Entry, device.Text.Check(write.Bytes, device.Model.StringBytes)),
        WriteLamp write => new(Esc.WriteLamp, (int)write.State, write.Lamp),
        WriteBacklight set => Flag(Esc.Backlight, set.On),
        WriteBuzzer set => new(Esc.Buzzer, (int)set.Mode),
        WriteAlarmOutput set => Flag(Esc.Alarm, set.On),
        EraseHistory => new(Esc.EraseHistory),
        LockInputs inputs => new(Esc.Lock, (int)inputs.Inputs),
        UnlockInputs inputs => new(Esc.Unlock, (int)inputs.Inputs),
        InvertDisplay invert => Flag(Esc.InvertDisplay, invert.On),
        LockSystemMenu menu => Flag(Esc.ForbidModeChange, menu.On),
        ClearDisplay => new(Esc.Clear),
        MoveCursor move => new(Esc.Cursor, move.X, move.Y),
        WriteCharacterSize set => new(Esc.Size, (int)set.Size),
        WriteEnlargement set => new(Esc.Enlarge, (int)set.Enlargement),
        WriteInverse set => new(set.On ? Esc.InverseOn : Esc.InverseOff),
        WriteFlashing set => new(set.On ? Esc.FlashingOn : Esc.FlashingOff),
        ResetAttributes => new(Esc.PlainText),
        WriteText print => Printing(device.Text.Encode(print.Text, device.Model.PrintBytes)),
        WriteTextBytes print => Printing(device.Text.Check(print.Bytes, device.Model.PrintBytes)),
        DrawPolyline draw => Polyline(draw.Dots),
        DrawCircle draw => new(Esc.Circle, draw.X, draw.Y, draw.Radius),
        _ => throw command.Unsupported(),
    };

    private static EscMessage Flag(Esc code, bool on) => new(code, on ? 1 : 0);

    // The length cannot be 0, and a space looks the same.
    private static EscMessage String(int entry, byte[] text) =>
        text.Length == 0 ? String(entry, [TerminalText.Space]) : new(Esc.WriteString, text.Length, entry) { Data = text };

    private static EscMessage Printing(byte[] text) => new(Esc.Print, text.Length) { Data = text };

    private static EscMessage Polyline(IReadOnlyList<DisplayDot> dots)
    {
        Values.Require("The number of dots", dots.Count, 2, 41);
        return new(Esc.Polyline, [dots.Count - 1, .. dots.SelectMany(dot => new[] { dot.X, dot.Y })]);
    }
}
