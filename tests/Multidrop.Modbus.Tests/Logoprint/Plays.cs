using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>What a case means: the call that causes it with its result, and the recorder's state before and after.</summary>
internal sealed record Play(Func<LogoprintClient, Task>? Act, Action<LogoprintSimulator, SimulatorBench>? Arrange = null)
{
    public Action<LogoprintSimulator, int>? Before { get; init; }

    public Action<LogoprintSimulator, SimulatorBench>? After { get; init; }

    public Func<byte[], byte[]?>? Beside { get; init; }

    /// <summary>For a request that the driver never sends: the call that would come nearest, and the last frame in words.</summary>
    public Func<LogoprintClient, Task>? Refused { get; init; }

    public string? Explained { get; init; }
}

internal static class Plays
{
    private static readonly float[] Inputs =
        [.. new uint[] { 0x43481999, 0x43484CCC, 0x43962666 }.Select(BitConverter.UInt32BitsToSingle)];

    public static Play Of(string id) => id["jumo-".Length..] switch
    {
        "2.8-event-counter-2" => new(Reads("hr:0x42:f32", 12345f), (recorder, _) => recorder["counter2"] = 12345),
        "2.8-open-collector" => new(Reads("hr:0x3F", (ushort)1), Words(0x3F, 1)),
        "3.1-read-bits" or "jbus-bit-address" => new(Reads("coil:0x3D0[4]", Bits(4, 0xF)), Words(0x3D, 0xFF)),
        "3.2-read-words" => new(Reads("hr:0x31:f32[3]", Inputs), SetInputs),
        "3.3-write-bit" => new(Writes("coil:0x7C0", true)),
        "3.4-write-word" => new(Writes("hr:0x128", 1)),
        "3.5-write-bits" => new(Writes("coil:0x7C0[3]", "1,0,1")),
        "3.6-write-words" => new(Writes("hr:0x7E:text(4)", "ABC")),
        "4.1-read-acyclic" => new(Reads("flag2", true), (recorder, bench) => ShowText2(recorder, bench, shift: 0, notReady: 1)),
        "jbus-read-acyclic" => new(Reads("flag2", true), (recorder, bench) => ShowText2(recorder, bench, shift: 1, notReady: 0)),
        "4.2-write-acyclic" => new(Writes("maths1", "20.32"), (recorder, _) => recorder.NotReadyPolls = 1)
        {
            After = (recorder, _) => Assert.Equal(20.32f, recorder["maths1"]),
        },
        "4.3-int" => new(Writes("hr:0x12A", 1)),
        "4.3-float" => new(Writes("hr:0x13B:f32", 550.0)),
        "4.3-text" => new(Writes("hr:0x7E:text(5)", "abcd")),
        "7.1-system-error" => new(Reads("system-error", (ushort)0)),
        "7.1-runtime-error" => new(Reads("hr:0x30", (ushort)0)),
        "7.1-input-1" => new(Reads("hr:0x31:f32", Inputs[0]), SetInputs),
        "7.1-print-pending" => new(Reads("hr:0x67:bool", true), Words(0x67, 1)),
        "7.2-print-text" => new(client => client.PrintAsync("23455"), (recorder, _) => recorder.PrintTime = TimeSpan.Zero)
        {
            // The driver also reads the process data before and after, to see whether the recorder can print at all.
            Beside = frame => frame is [1, 3, 0, 0x2F, 0, 57, _, _] ? Envelope.Rtu.Wrap(1, [3, 114, .. new byte[114]]) : null,
            After = (recorder, _) => Assert.Equal(["23455"], recorder.PrintedLines),
        },
        "7.3-display-text" => new(async client =>
        {
            await client.WriteTextsAsync(1, ["BITTE WARTEN", "Halt!"]);
            await client.WriteFlagsAsync(1, [true, true]);
        })
        {
            Before = (recorder, step) => recorder.NotReadyPolls = step == 0 ? 1 : 0,
            After = (recorder, _) => Assert.Equal(
                [("BITTE WARTEN", true), ("Halt!", true), ("", false)],
                recorder.Numbered("text", 3).Zip(recorder.Numbered("flag", 3))),
        },
        "7.4-maths-values" => new(client => client.WriteMathsAsync(1, [20.32f, 25]))
        {
            After = (recorder, _) => Assert.Equal([20.32f, 25f, 0f], recorder.Numbered("maths", 3)),
        },
        "identity" => new(async client => Assert.Equal(
            [(ushort)13, (ushort)0, "LP 500"],
            (await client.ReadManyAsync(["group", "type", "name"])).Select(sample => sample.Value))),
        "function-04" => new(Reads("ir:0x33:f32", 25f), (recorder, _) => recorder["input2"] = 25),
        "function-02" => new(Reads("di:0x3E0[10]", Bits(10, 0x81)), Words(0x3E, 0x81)),
        "out-of-range" => new(Reads("hr:0x31:f32", 200000f), (recorder, _) => recorder["input1"] = 200000),
        "errors" => new(
            Fails(client => client.ReadAsync<int>("runtime-error"), 13, "starting up"),
            (recorder, _) => recorder["system-error"] = 13),
        "chart-state" => new(Reads("hr:0x44[3]", Numbers(4, 1, 1)), (recorder, _) => recorder.IsPaperOut = true),
        "clock" =>
            new(Reads("hr:0x47:text(20)", "1998-02-17-13:45:09"), (recorder, _) => recorder["clock"] = "1998-02-17-13:45:09"),
        "reset-marker" => new(async client =>
        {
            await client.WriteAsync("hr:0x408", 1);
            Assert.Equal((1, 0), (await client.ReadAsync<int>("hr:0x408"), await client.ReadAsync<int>("hr:0x408")));
        })
        {
            Before = (recorder, step) => (step == 4 ? recorder : null)?.Restart(),
        },
        "block-error" => new(Fails(Writes("maths1", 1), 0x16, "not accepted"), (recorder, _) => recorder.TransferError = 0x16)
        {
            Beside = MathsFetch,
        },
        "bad-address" => new(Fails(client => client.ReadAsync<int>("hr:0x500"), 2, "invalid address")),
        "write-read-only" => new(Fails(Writes("hr:0x3D", 1), 8, "write refused")),
        "jbus-input-1" => new(Reads("hr:0x31:f32", 25f), (recorder, _) => recorder["input1"] = 25),
        "2.6-exception-codec-only" =>
            new(null) { Refused = Reads("di:0[0]", 0), Explained = "read discrete inputs refused: invalid function" },
        "unknown-function" => new(null) { Explained = "read exception status refused: invalid function" },
        "too-many-words" => new(null) { Explained = "read holding registers refused: invalid address" },
        "bad-bit-value" =>
            new(null) { Refused = Writes("coil:0x7C0", 0x1234), Explained = "write coil refused: value out of range" },
        "zero-words-silent" => new(null) { Refused = Reads("hr:0x31[0]", 0), Explained = "read hr:49[0]" },
        "zero-bits-silent" => new(null) { Refused = Reads("di:0[0]", 0), Explained = "read di:0[0]" },
        "overlong-silent" => new(null),
        "bad-crc-silent" => new(null) { Explained = "The CRC should be 95 C4." },
        "address-0-silent" => new(null)
        {
            Explained = "write hr:1032 = 1",
            After = (_, bench) => Assert.Equal("01 03 02 00 00 B8 44", bench.Ask("01 03 04 08 00 01 04 F8")),
        },
        _ => throw new ArgumentException($"The case {id} has no play."),
    };

    /// <summary>The first values of a kind, such as text1 to text3.</summary>
    public static object[] Numbered(this LogoprintSimulator recorder, string name, int count) =>
        [.. Enumerable.Range(1, count).Select(number => recorder[$"{name}{number}"])];

    private static Func<LogoprintClient, Task> Reads<T>(string address, T expected) =>
        async client => Assert.Equal(expected, await client.ReadAsync<T>(address));

    private static Func<LogoprintClient, Task> Writes(string address, object value) => client => client.WriteAsync(address, value);

    private static Func<LogoprintClient, Task> Fails(Func<LogoprintClient, Task> call, int code, string words) => async client =>
    {
        var error = await call(client).FailsAs(ErrorKind.Refused);
        Assert.Equal(code, error.Code);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    };

    private static bool[] Bits(int count, int set) => [.. Enumerable.Range(0, count).Select(bit => ((set >> bit) & 1) != 0)];

    private static ushort[] Numbers(params ushort[] words) => words;

    private static Action<LogoprintSimulator, SimulatorBench> Words(int address, ushort value) =>
        (recorder, _) => recorder[$"hr:{address}"] = value;

    private static void SetInputs(LogoprintSimulator recorder, SimulatorBench bench)
    {
        for (var i = 0; i < Inputs.Length; i++)
            recorder[$"input{i + 1}"] = Inputs[i];
    }

    private static void ShowText2(LogoprintSimulator recorder, SimulatorBench bench, int shift, int notReady)
    {
        bench.Tell(Envelope.Rtu.Wrap(1, [6, 1, (byte)(0x29 + shift), 0, 1]));
        bench.Tell(Envelope.Rtu.Wrap(1, [6, 1, (byte)(0x26 + shift), 0, 5]));
        recorder.Restart();
        recorder.NotReadyPolls = notReady;
        Assert.Equal(2, bench.TakeFrames().Count);
    }

    /// <summary>The case begins at the commit, so the fetch and the value before it are answered here.</summary>
    private static byte[]? MathsFetch(byte[] frame) => frame switch
    {
        [1, 6, 1, 0x39, 0, 1, ..] or [1, 16, ..] => Envelope.Rtu.Wrap(1, frame.AsSpan(1, 5)),
        [1, 1, ..] => Envelope.Rtu.Wrap(1, [1, 1, 1]),
        [1, 3, ..] => Envelope.Rtu.Wrap(1, [3, 2, 0, 0]),
        _ => null,
    };
}
