using Multidrop.Drivers;

namespace Multidrop.Melsec;

internal sealed class MelsecDriver : Driver
{
    public override string Name => "melsec";

    public override string Summary => "Mitsubishi MELSEC A and QnA PLCs, through an AJ71E71 Ethernet module";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Tcp, Carrier.Udp];

    public override IReadOnlyList<Setting> Settings => MelsecSettings.All;

    public override IReadOnlyList<Type> Operations => field ??=
    [
        typeof(ReadBits), typeof(ReadWords), typeof(WriteBits), typeof(WriteWords),
        typeof(WriteRandomBits), typeof(WriteRandomWords), typeof(MonitorBits), typeof(MonitorWords),
        typeof(ReadExtensionRegisters), typeof(WriteExtensionRegisters),
        typeof(ReadDirectRegisters), typeof(WriteDirectRegisters),
        typeof(ReadSpecialModule), typeof(WriteSpecialModule),
        typeof(RunCpu), typeof(StopCpu), typeof(ReadIdentity), typeof(SendLoopback),
        typeof(ReadParameters), typeof(WriteParameters), typeof(AnalyseParameters),
        typeof(ReadProgram), typeof(WriteProgram), typeof(ReadSetValues), typeof(WriteSetValues),
        typeof(ReadMicrocomputerProgram), typeof(WriteMicrocomputerProgram),
        typeof(ReadComments), typeof(WriteComments), typeof(ReadExtensionComments), typeof(WriteExtensionComments),
        typeof(SendFixedBuffer), typeof(SendRawBuffer), typeof(ReadRandomAccessBuffer), typeof(WriteRandomAccessBuffer),
        typeof(Backup), typeof(Restore), typeof(ReadBackup), typeof(WriteBackup), typeof(ReadModuleStatus), typeof(FirstContact),
    ];

    public override IReadOnlyDictionary<string, string> Defaults { get; } =
        new Dictionary<string, string> { ["station"] = "255", ["timeout"] = "3s" };

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        MelsecSettings.Check(setup);
        return new MelsecProtocol(setup);
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices)
    {
        var owner = devices.FirstOrDefault(device => device.Station == Instruction.LocalStation) ?? devices[0];
        return owner.Get(MelsecSettings.Procedure)
            ? new MelsecFraming(MelsecSettings.DialectOf(owner), owner.Carrier, MelsecSettings.StationOf(owner))
            : new RawFraming(owner.Carrier, owner.Get(MelsecSettings.RecordLength), MelsecSettings.StationOf(owner));
    }

    public override DeviceClient CreateClient(DeviceHandle device) => new MelsecClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time)
    {
        var module = new MelsecSimulator(MelsecSettings.DialectOf(devices[0]), devices[0].Get(MelsecSettings.Procedure), time)
        {
            AllowsWritesInRun = devices.All(device => device.Get(MelsecSettings.WriteInRun)),
        };
        foreach (var device in devices)
        {
            var cpu = module.Station(MelsecSettings.StationOf(device));
            cpu.Model = MelsecSettings.CpuOf(device)?.Name ?? cpu.Model;
            cpu.ExtensionBlocks =
                device.Has(MelsecSettings.ExtensionBlocks) ? device.Get(MelsecSettings.ExtensionBlocks) : cpu.ExtensionBlocks;
        }

        return [.. devices.Select(_ => module)];
    }

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        setup.Get(MelsecSettings.Procedure)
            ? FrameExplainer.Explain(MelsecSettings.DialectOf(setup), frame, fromDevice, request, MelsecSettings.CpuOf(setup))
            : FrameExplainer.ExplainRaw(frame);
}
