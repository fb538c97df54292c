using Multidrop.Drivers;

namespace Multidrop.Text;

internal sealed class TextDriver : Driver
{
    public override string Name => "text";

    public override string Summary => "Devices that speak lines of text, described by patterns";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp, Carrier.Udp];

    public override IReadOnlyList<Setting> Settings => TextSettings.All;

    public override IReadOnlyList<Type> Operations => [typeof(TextCommand)];

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        if (!new[] { TextSettings.Queries, TextSettings.Commands, TextSettings.Reports }.Any(
            table => setup.Table(table).Count > 0))
        {
            setup.Refuse("queries", "A text device needs queries, commands or reports, as in reports.scan = \"{code:text}\".");
        }

        return new TextProtocol(setup);
    }

    public override Operation? FindOperation(DeviceSetup setup, string name, IReadOnlyDictionary<string, string> arguments) =>
        name == TextCommand.OperationName ? null : new TextCommand(name, new(arguments));

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) =>
        new TextFraming([.. devices.Select(VocabularyReader.Of)]);

    public override DeviceClient CreateClient(DeviceHandle device) => new TextClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. devices.Select(device => new TextSimulator(VocabularyReader.Of(device), time))];

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        LineExplainer.Explain(VocabularyReader.Of(setup), frame, fromDevice, request);
}
