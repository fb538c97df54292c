using Multidrop.Drivers;

namespace Multidrop.ModbusServer;

/// <summary>The extension <c>modbus-server</c>.</summary>
internal class ModbusServerExtension : PlantExtension
{
    public override string Name => "modbus-server";

    public override string Summary => "Serves the plant's Modbus devices, and tags of any driver, to Modbus TCP clients";

    public override IReadOnlyList<Setting> Settings => ServerSettings.All;

    protected override void Check(ExtensionSetup setup) => UnitReader.Read(setup, setup.Catalogue, setup.Refuse);

    protected override ExtensionTable MakeTable(ExtensionSetup setup) =>
        MapTable.Of(UnitReader.Read(setup, setup.Catalogue, setup.Refuse));

    protected override async Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
    {
        using var server = new Server(context);
        using var listener = Listen(server);
        await server.RunAsync(listener, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Virtual time cannot wait for sockets, so its tests bring their own clients.</summary>
    private protected virtual Listener Listen(Server server) => SocketListener.Start(server.Options.Listen, server.Clients);
}
