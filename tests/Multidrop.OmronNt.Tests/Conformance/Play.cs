namespace Multidrop.OmronNt.Tests;

/// <summary>What a conformance case means, said once for the driver and for the simulator.</summary>
internal sealed record Play
{
    public string Settings { get; init; } = "";

    /// <summary>Sets the simulator up as the case assumes.</summary>
    public Action<OmronNtSimulator> Given { get; init; } = _ => { };

    /// <summary>What happens at the terminal, just before its first step.</summary>
    public Action<OmronNtSimulator>? Operator { get; init; }

    /// <summary>The calls that make the host's steps, with the checks of their results.</summary>
    public Func<OmronNtClient, Task>? Calls { get; init; }

    /// <summary>A call that would make the first step, and must be refused.</summary>
    public Func<OmronNtClient, Task>? Refused { get; init; }

    /// <summary>Checks the simulator afterwards.</summary>
    public Action<OmronNtSimulator> Then { get; init; } = _ => { };

    public string[] Events { get; init; } = [];

    /// <summary>Turns the case's steps into the driver's, where a sound driver cannot make them all.</summary>
    public Func<IReadOnlyList<ConformanceStep>, IEnumerable<ConformanceStep>> DriverSteps { get; init; } = steps => steps;

    public static Play Command<T>(Func<OmronNtClient, Task> call, Func<OmronNtSimulator, T> look, T expected) =>
        new() { Calls = call, Then = terminal => Assert.Equal(expected, look(terminal)) };

    public static Play Query<T>(Action<OmronNtSimulator> given, Func<OmronNtClient, Task<T>> call, T expected) =>
        new() { Given = given, Calls = async client => Assert.Equal(expected, await call(client)) };

    public static Play Report(Action<OmronNtSimulator> act, params string[] events) => new() { Operator = act, Events = events };

    public static Play Entered(int entry, int value, int digits = 8) =>
        Report(terminal => terminal.EnterNumeral(entry, value, digits),
            FormattableString.Invariant($"numeral-entered entry={entry} value={value}"));

    public static Play Numeral(int entry, int value) =>
        Command(client => client.WriteNumeralAsync(entry, value), terminal => terminal.Numeral(entry), value);

    public static Play Screen(int screen) =>
        Command(client => client.ShowScreenAsync(screen), terminal => terminal.Screen, screen);

    public static Play String(int entry, string text) =>
        Command(client => client.WriteStringAsync(entry, text), terminal => terminal.Text(entry), text);

    /// <summary>Has the simulator hear commands beside the case, on a connection of their own.</summary>
    public static Action<OmronNtSimulator> After(string commands) =>
        terminal => new SimulatorBench(terminal).Tell(Rig.Bytes(commands));
}

/// <summary>The limits of the case's model, as the manual gives them.</summary>
internal sealed record Sizes(bool IsLarge)
{
    private const string Alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789abcdefghijklmnopqrstuvwxyz+-*/=<>()!?#$%&:;.";

    public string Setting => IsLarge ? "model=nt600m" : "model=nt20m";

    public int Screen => IsLarge ? 1000 : 250;

    public int Numeral => IsLarge ? 255 : 127;

    public int String => IsLarge ? 255 : 31;

    public string LongestString => Alphabet[..(IsLarge ? 40 : 32)];

    public string LongestPrint => Alphabet[..(IsLarge ? 80 : 32)];

    public DisplayDot Corner => IsLarge ? new(639, 399) : new(255, 127);

    public int Radius => IsLarge ? 199 : 63;
}

internal static class Cases
{
    public static readonly IReadOnlyDictionary<string, ConformanceCase> All = ConformanceCase.Load("omron-nt");

    public static TheoryData<string> Of(params string[] interfaces) =>
        [.. All.Values.Where(one => interfaces.Contains(one.Interface())).Select(one => one.Id)];

    public static string Interface(this ConformanceCase one) => one.Variant.Split('/')[1];

    public static string Name(this ConformanceCase one) => one.Id[(one.Variant.Length + 1)..];

    public static Sizes Sizes(this ConformanceCase one) => new(one.Variant.StartsWith("nt600m", StringComparison.Ordinal));

    public static ConformanceStep Host(string text) => new(FromHost: true, Rig.Bytes(text));

    public static ConformanceStep Device(string text) => new(FromHost: false, Rig.Bytes(text));
}
