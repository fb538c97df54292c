using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Text;

/// <summary>
/// A device made of its own patterns. It answers with the values that it was given, 0 or no text at first, and ignores lines that
/// it does not know.
/// </summary>
public sealed class TextSimulator : Simulator, ISimulatedMemory
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private readonly Vocabulary vocabulary;
    private readonly Dictionary<(string Phrase, string Field), object> values = [];
    private readonly HashSet<string> refused = [];
    private readonly List<SimulatorPort> ports = [];

    internal TextSimulator(Vocabulary vocabulary, TimeProvider time)
        : base(time) => this.vocabulary = vocabulary;

    /// <summary>Raised with the name and fields of each command that is carried out, on the line's thread.</summary>
    public event Action<string, IReadOnlyDictionary<string, object>>? Commanded;

    /// <summary>A field's value, as in <c>weigh.weight</c>. For a command, it is the last that was sent.</summary>
    public object this[string address]
    {
        get
        {
            var (phrase, target) = vocabulary.Locate(address);
            lock (Gate)
                return ValueOf(phrase, target);
        }

        set
        {
            var (phrase, target) = vocabulary.Locate(address);
            var text = target.Format(value);
            (phrase.IsCommand ? vocabulary.ToDevice : vocabulary.FromDevice).Wrap(text);
            lock (Gate)
                values[(phrase.Name, target.Name)] = target.Read(text) ?? value;
        }
    }

    /// <summary>Sends one of its reports now, with the values that its fields have.</summary>
    public void Report(string name)
    {
        if (vocabulary.Phrases.FirstOrDefault(phrase => phrase.IsReport && phrase.Name == name) is not { Reply: { } line } report)
            throw MultidropException.Invalid($"The device has no report '{name}'.");
        lock (Gate)
            ports.ForEach(port => Send(port, report, line));
    }

    /// <summary>Answers a query or command with the <c>error</c> line from now on, or serves it again.</summary>
    public void Refuse(string name, bool refuses = true)
    {
        var phrase = vocabulary.Sendable(name);
        if (vocabulary.Error is null)
            throw MultidropException.Invalid("The device has no pattern to refuse with. Set error.");
        lock (Gate)
        {
            if (refuses)
                refused.Add(phrase.Name);
            else
                refused.Remove(phrase.Name);
        }
    }

    /// <inheritdoc/>
    protected override SimulatorReceiver Connect(SimulatorPort port)
    {
        ports.Add(port);
        return new Receiver(this, port, new(Time, LongestPause, CutLine, (_, frame) => Serve(port, frame)));
    }

    private Cut CutLine(ReadOnlySpan<byte> input) => vocabulary.ToDevice.FrameLength(input) is { } length ? Cut.Reply(length)
        : input.Length > LineFormat.LongestLine + vocabulary.ToDevice.Overhead ? Cut.Noise(input.Length)
        : Cut.Incomplete;

    private object ValueOf(Phrase phrase, Field field) => values.GetValueOrDefault((phrase.Name, field.Name)) ?? field.Kind switch
    {
        FieldKind.Text => "",
        FieldKind.Number => 0.0,
        _ => (object)0L,
    };

    private void Send(SimulatorPort port, Phrase phrase, Pattern line) =>
        port.Send(vocabulary.FromDevice.Wrap(vocabulary.Format(line, field => ValueOf(phrase, field))));

    private void Serve(SimulatorPort port, ReadOnlySpan<byte> frame)
    {
        if (vocabulary.ToDevice.Unwrap(frame) is not { } line)
            return;
        var (phrase, match) = vocabulary.Phrases.Select(phrase => (phrase, match: vocabulary.Match(phrase.Send, line)))
            .FirstOrDefault(one => one.match is not null);
        if (match is null)
            return;
        var isRefused = refused.Contains(phrase.Name);
        if (phrase.IsCommand && !isRefused)
        {
            foreach (var (name, value) in match.Values)
                values[(phrase.Name, name)] = value;
            Commanded?.Invoke(phrase.Name, match.Values);
        }

        if ((isRefused ? vocabulary.Error : phrase.Reply) is { } reply)
            Send(port, phrase, reply);
    }

    private sealed class Receiver(TextSimulator device, SimulatorPort port, FrameAssembler lines) : SimulatorReceiver
    {
        protected override void Receive(ReadOnlySpan<byte> bytes) => lines.Receive(bytes);

        protected override void Disconnected() => device.ports.Remove(port);
    }
}
