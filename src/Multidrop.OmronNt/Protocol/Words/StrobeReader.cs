namespace Multidrop.OmronNt;

/// <summary>Turns successive looks at the report words into inputs. A report counts on the strobe's rising edge only.</summary>
/// <param name="map">The terminal's words.</param>
/// <param name="onInput">Told of each input.</param>
/// <param name="onLoss">Told why a report, or the pieces of one, could not be used.</param>
internal sealed class StrobeReader(WordMap map, Action<Input> onInput, Action<string> onLoss)
{
    /// <summary>
    /// Three SYSMAC BUS reports take at least 360 ms. In a longer pause, pieces of two numerals could pass for one.
    /// </summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(300);

    private (int Entry, ReportCode? Sign, int Low)? numeral;
    private TimeSpan lookedAt;

    /// <summary>Null until the first look.</summary>
    public Status? Status { get; private set; }

    public long InputsDown { get; private set; }

    public void Look(ushort[] words, TimeSpan now)
    {
        var status = (Status)(words[0] & 0xF000);

        // A strobe that is high at the first look at a process image may have been so for hours. Our own DM begins low.
        var wasLow = Status is { } before ? !before.HasFlag(OmronNt.Status.Strobe) : map.Interface == WordInterface.SysmacWay;
        if (now - lookedAt > LongestPause)
            DropNumeral();
        (Status, lookedAt, InputsDown) = (status, now, WordBytes.ToBits(words.Skip(4)));
        if (wasLow && status.HasFlag(OmronNt.Status.Strobe))
            Take((ReportCode)((words[0] >> 8) & 0xF), words);
    }

    private void Take(ReportCode code, ushort[] words)
    {
        if (map.IsBus && code is ReportCode.Positive or ReportCode.Negative)
        {
            TakeDigits(code, words[0] & 0xF, WordBytes.FromBcd(words[1]));
            return;
        }

        DropNumeral();
        var number = WordBytes.FromBcd(words[1] & (code == ReportCode.Key ? 0xFF : 0xFFF));
        switch (code)
        {
            case ReportCode.Key when number is { } key and < Model.MostKeys:
                onInput(new(InputKind.Key, key));
                break;
            case ReportCode.Switch when number is { } touched and < Model.Lamps:
                onInput(new(InputKind.Switch, touched));
                break;
            case ReportCode.Positive or ReportCode.Negative
                when number is { } entry && entry < map.Model.Numerals && map.ReadDigits(words[2], words[3]) is { } size:
                onInput(new(InputKind.Numeral, entry, code == ReportCode.Negative ? -size : size));
                break;
            case ReportCode.NumeralFollows when map.IsBus && number is { } entry && entry < map.Model.Numerals:
                numeral = (entry, null, 0);
                break;
            case ReportCode.SwitchBitmap when map.IsBus:
                onInput(new(InputKind.SwitchesDown, Value: WordBytes.ToBits([(ushort)(words[0] & 0xFF), words[1]])));
                break;
            case ReportCode.KeyBitmap when map.IsBus:
                onInput(new(InputKind.KeysDown, Value: words[1] & 0xFFF));
                break;
            default:
                onLoss("A report had an unknown code or a number out of range. Check the first word's address and the model.");
                break;
        }
    }

    private void TakeDigits(ReportCode sign, int digit, int? digits)
    {
        var sofar = numeral;
        numeral = null;
        if (sofar is { Sign: null } begun && digit == 1 && digits is { } low)
            numeral = (begun.Entry, sign, low);
        else if (sofar is { } half && half.Sign == sign && digit == 5 && digits is { } high)
            onInput(new(InputKind.Numeral, half.Entry, ((high * 10_000) + half.Low) * (sign == ReportCode.Negative ? -1 : 1)));
        else
            LoseNumeral();
    }

    private void DropNumeral()
    {
        if (numeral is not null)
            LoseNumeral();
    }

    private void LoseNumeral()
    {
        numeral = null;
        onLoss("A piece of an entered numeral was missed. Shorten visit-every, or lengthen the terminal's strobe.");
    }
}
