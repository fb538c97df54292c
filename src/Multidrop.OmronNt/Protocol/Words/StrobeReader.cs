namespace Multidrop.OmronNt;

/// <summary>Turns successive looks at the report words into inputs. A report counts on the strobe's rising edge only.</summary>
/// <param name="map">The terminal's words.</param>
/// <param name="onInput">Told of each input, and of the earliest time at which its report can have begun.</param>
/// <param name="onLoss">Told why a report, or the pieces of one, could not be used.</param>
/// <param name="onDoubt">Told whenever a report may have been missed, with or without a sign of it.</param>
internal sealed class StrobeReader(WordMap map, Action<Input, TimeSpan> onInput, Action<string> onLoss, Action onDoubt)
{
    private const string Advice = "Shorten visit-every, speed up the process image, or lengthen the terminal's strobe.";

    /// <summary>The shortest time of a SYSMAC BUS report. The strobe is high for half of it.</summary>
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(120);

    /// <summary>
    /// A numeral takes three reports. In a longer pause, pieces of two could pass for one, or one leave no trace.
    /// </summary>
    private static readonly TimeSpan LongestPause = 2.5 * Period;

    private (int Entry, TimeSpan Began, ReportCode? Sign, int Low)? numeral;
    private ushort[] report = [];
    private TimeSpan lastLookBegan;

    /// <summary>Null until the first look.</summary>
    public Status? Status { get; private set; }

    public long InputsDown { get; private set; }

    /// <summary>The entry whose new value is being reported in pieces; null if there is none.</summary>
    public int? EntryUnderWay => numeral?.Entry;

    /// <summary>The longest that the words can have gone unwatched before the last look.</summary>
    public TimeSpan Pause { get; private set; }

    /// <summary>Takes words that are from some moment between <paramref name="began"/> and <paramref name="ended"/>.</summary>
    public void Look(ushort[] words, TimeSpan began, TimeSpan ended)
    {
        var status = (Status)(words[0] & 0xF000);
        ushort[] seen = [(ushort)(words[0] & 0xFFF), .. words.Take(map.CommandWords).Skip(1)];

        // A strobe that is high at the first look at a process image may have been so for hours. Our own DM begins low,
        // and no write to it escapes us.
        var isOurs = map.Interface == WordInterface.SysmacWay;
        var rises =
            status.HasFlag(OmronNt.Status.Strobe) && (Status is { } before ? !before.HasFlag(OmronNt.Status.Strobe) : isOurs);
        Pause = isOurs || Status is null ? TimeSpan.Zero : ended - lastLookBegan;
        CheckPause(hasChanged: !seen.SequenceEqual(report) && status.HasFlag(OmronNt.Status.Running), rises);
        (Status, report, lastLookBegan, InputsDown) = (status, seen, began, WordBytes.ToBits(words.Skip(4)));
        if (rises)
            Take((ReportCode)(seen[0] >> 8), words, ended - Pause);
    }

    private void CheckPause(bool hasChanged, bool rises)
    {
        if (Pause > (hasChanged ? Period : LongestPause))
            onDoubt();
        if (hasChanged && !rises && Pause > Period / 2)
            Lose($"The report words changed while their strobe was missed. {Advice}");
        else if (Pause > LongestPause)
            DropNumeral();
    }

    private void Take(ReportCode code, ushort[] words, TimeSpan began)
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
                onInput(new(InputKind.Key, key), began);
                break;
            case ReportCode.Switch when number is { } touched and < Model.Lamps:
                onInput(new(InputKind.Switch, touched), began);
                break;
            case ReportCode.Positive or ReportCode.Negative
                when number is { } entry && entry < map.Model.Numerals && map.ReadDigits(words[2], words[3]) is { } size:
                onInput(new(InputKind.Numeral, entry, code == ReportCode.Negative ? -size : size), began);
                break;
            case ReportCode.NumeralFollows when map.IsBus && number is { } entry && entry < map.Model.Numerals:
                numeral = (entry, began, null, 0);
                break;
            case ReportCode.SwitchBitmap when map.IsBus:
                onInput(new(InputKind.SwitchesDown, Value: WordBytes.ToBits([(ushort)(words[0] & 0xFF), words[1]])), began);
                break;
            case ReportCode.KeyBitmap when map.IsBus:
                onInput(new(InputKind.KeysDown, Value: words[1] & 0xFFF), began);
                break;
            default:
                Lose("A report had an unknown code or a number out of range. Check the first word's address and the model.");
                break;
        }
    }

    private void TakeDigits(ReportCode sign, int digit, int? digits)
    {
        var sofar = numeral;
        numeral = null;
        if (sofar is { Sign: null } begun && digit == 1 && digits is { } low)
        {
            numeral = (begun.Entry, begun.Began, sign, low);
        }
        else if (sofar is { } half && half.Sign == sign && digit == 5 && digits is { } high)
        {
            var size = (high * 10_000) + half.Low;
            onInput(new(InputKind.Numeral, half.Entry, sign == ReportCode.Negative ? -size : size), half.Began);
        }
        else
        {
            LoseNumeral();
        }
    }

    private void DropNumeral()
    {
        if (numeral is not null)
            LoseNumeral();
    }

    private void LoseNumeral() => Lose($"A piece of an entered numeral was missed. {Advice}");

    private void Lose(string reason)
    {
        numeral = null;
        onDoubt();
        onLoss(reason);
    }
}
