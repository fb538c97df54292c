using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>
/// Data that the recorder moves to and from its interface only on request: a status word, an error word, and the data.
/// </summary>
internal sealed record DataBlock(string Name, int Status, int Length)
{
    public const ushort Requested = 1;
    public const ushort Finished = 2;
    public const ushort ToRecorder = 4;

    public int Error => Status + 1;

    public int Data => Status + 2;

    public int End => Data + Length;

    /// <summary>Bits and words are one memory, sixteen bit addresses to a word.</summary>
    public int FinishedBit => (16 * Status) + 1;
}

/// <summary>The LOGOPRINT 500's memory, by the Modbus addresses of its interface description.</summary>
internal static class Map
{
    public const int MostWords = 80;
    public const int MostBits = 256;

    public const int Group = 0x00;
    public const int Type = 0x01;
    public const int Name = 0x02;
    public const int Version = 0x07;
    public const int Vdn = 0x0D;
    public const int Serial = 0x14;
    public const int ConfiguredAt = 0x19;
    public const int ParametersChangedAt = 0x21;
    public const int IdentityEnd = 0x29;

    public const int SystemError = 0x2F;
    public const int RuntimeError = 0x30;
    public const int Inputs = 0x31;
    public const int LogicInputs = 0x3D;
    public const int Comparators = 0x3E;
    public const int Outputs = 0x3F;
    public const int Counters = 0x40;
    public const int ChartSpeed = 0x44;
    public const int Stopped = 0x45;
    public const int PaperOut = 0x46;
    public const int Clock = 0x47;
    public const int LastPowerOff = 0x51;
    public const int LastPowerOn = 0x5B;
    public const int PowerOffCount = 0x65;
    public const int OperatingHours = 0x66;
    public const int PrintPending = 0x67;
    public const int ProcessEnd = 0x68;

    public const int ResetMarker = 0x408;

    /// <summary>What <see cref="Group"/> holds in every LOGOPRINT 500.</summary>
    public const ushort RecorderGroup = 13;

    /// <summary>What a measuring input holds when it is over or under its range.</summary>
    public const float OutOfRange = 200000.0f;

    public const int Channels = 6;
    public const int TextWords = 18;

    /// <summary>A text's 36 bytes include its closing NUL.</summary>
    public const int TextLength = (2 * TextWords) - 1;

    public const int Flags = 7;

    public static readonly DataBlock PrintText = new("print text", 0x7C, TextWords);
    public static readonly DataBlock DisplayTexts = new("display texts", 0xA4, Channels * TextWords);
    public static readonly DataBlock DisplayFlags = new("display flags", 0x126, Flags);
    public static readonly DataBlock MathsValues = new("maths values", 0x139, 2 * Channels);
    public static readonly DataBlock[] Blocks = [PrintText, DisplayTexts, DisplayFlags, MathsValues];

    /// <summary>In mm/h, by the number in <see cref="ChartSpeed"/>.</summary>
    public static readonly ushort[] ChartSpeeds = [0, 5, 10, 20, 60, 120, 240, 300, 360, 600, 720];

    public static readonly ValueLayout Float = new(DataType.F32, ByteOrder.Cdab);

    /// <summary>The words that a run of bits or words lies in.</summary>
    public static (int First, int Last) WordsUnder(bool areBits, int address, int count) =>
        areBits ? (address / 16, (address + count - 1) / 16) : (address, address + count - 1);

    public static float FloatOf(ReadOnlySpan<byte> bytes) => Float.Decode(bytes).Value is float value ? value : float.NaN;

    public static string TextOf(ReadOnlySpan<byte> bytes) =>
        new ValueLayout(DataType.Text, TextLength: bytes.Length).Decode(bytes).Value as string ?? "";

    /// <summary>A text with its NUL, padded to whole words. The recorder's characters beyond ASCII are not documented.</summary>
    public static byte[] Text(string text)
    {
        if (text.Length > TextLength)
            throw MultidropException.Invalid($"The text has {text.Length} characters, but the recorder takes {TextLength}.");
        if (text.AsSpan().IndexOfAnyExceptInRange(' ', '~') is var at and >= 0)
            throw MultidropException.Invalid($"Character {at + 1} of the text is not printable ASCII, as the recorder needs.");
        return new ValueLayout(DataType.Text, TextLength: text.Length + 1).Encode(text);
    }
}
