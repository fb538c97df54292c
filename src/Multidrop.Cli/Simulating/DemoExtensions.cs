using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Live;
using static System.FormattableString;

namespace Multidrop.Cli.Simulating;

/// <summary>The demo's ways to the control room, and the lines that introduce them. It opens no port unasked.</summary>
internal sealed class DemoExtensions : IDisposable
{
    private const int UsualModbusPort = 1502;
    private const string Prefix = "multidrop-demo";

    /// <summary>It guards simulators on loopback, and is no secret.</summary>
    private const string Token = "demo";

    private static readonly Option<bool> All =
        CommonFlags.Switch("--all", "Also serve the page, the API, a history and Modbus TCP on loopback, with writes on.");

    private static readonly Option<string> Broker =
        new("--broker") { HelpName = "URL", Description = "Also publish to this MQTT broker, and take its commands." };

    private readonly DemoHistory history;
    private readonly (int Http, int Modbus)? ports;
    private readonly string? broker;
    private readonly bool hasPage;

    public DemoExtensions(Invocation call)
    {
        ports = call.Parsed.GetValue(All) ? (FreePort(ListenAddress.UsualPort), FreePort(UsualModbusPort)) : null;
        broker = call.Parsed.GetValue(Broker);
        hasPage = ports is not null || PageAddress.From(call.Parsed) is not null;
        history = new(call);
    }

    public static IReadOnlyList<Option> Options { get; } = [All, Broker];

    public IEnumerable<string> Introduction
    {
        get
        {
            yield return "A simulated plant of all five device families, with polls, events, an alarm and a station that fails.";
            if (ports is var (http, modbus))
            {
                yield return Invariant($"Page, history and API: http://127.0.0.1:{http}/ (to write, use the token '{Token}')");
                yield return Invariant(
                    $"Modbus TCP: 127.0.0.1:{modbus}; unit 1 is the pump, and unit 100 has the oven at hr:0:f32");
            }
            else
            {
                yield return "Add --all for the whole product: the page, a history, the HTTP API and the Modbus server.";
            }

            yield return broker is null
                ? "Add --broker mqtt://HOST to publish it by MQTT."
                : $"MQTT: subscribe to {Prefix}/#, and write at {Prefix}/pump/setpoint/set";
        }
    }

    public PlantBuilder AddTo(PlantBuilder builder)
    {
        if (ports is var (http, modbus))
        {
            builder.AddHttp(new Dictionary<string, string>
            {
                ["listen"] = Invariant($"127.0.0.1:{http}"),
                ["writes"] = "on",
                ["tokens.demo.secret"] = Token,
                ["tokens.demo.role"] = "engineer",
            });
            builder.AddModbusServer(new Dictionary<string, string>
            {
                ["listen"] = Invariant($"127.0.0.1:{modbus}"),
                ["writes"] = "on",
                ["units.1.device"] = "pump",
                ["units.100.map.hr:0:f32"] = "recorder/oven",
            });
        }

        if (broker is not null)
            builder.AddMqtt(new Dictionary<string, string> { ["broker"] = broker, ["prefix"] = Prefix, ["writes"] = "on" });
        return hasPage ? history.AddTo(builder) : builder;
    }

    /// <summary>Called after the plant has stopped.</summary>
    public void Dispose() => history.Dispose();

    /// <summary>The usual port, or any other if that is taken.</summary>
    private static int FreePort(int usual)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, usual));
        }
        catch (SocketException)
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        }

        return socket.LocalEndPoint is IPEndPoint bound ? bound.Port : usual;
    }
}
