using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using Multidrop.Drivers;

namespace Multidrop.Mqtt;

/// <summary>Opens a connection: TCP, TLS and CONNECT.</summary>
internal sealed class Handshake(MqttContext context)
{
    private const string CheckCredentials = "Check username, password, the certificate, and what the broker allows them.";

    private ExtensionSetup Setup => context.Setup;

    private BrokerAddress Broker => context.Broker;

    /// <summary>Whether an exception tells of the network or the broker, rather than of a fault in this program.</summary>
    public static bool IsOfConnection(Exception cause) => cause is IOException or SocketException or InvalidDataException
        or AuthenticationException or MqttProtocolViolationException or ObjectDisposedException or BrokerException;

    /// <exception cref="BrokerException">It has failed.</exception>
    public async Task<(PacketStream Stream, MqttConnAckPacket Terms)> RunAsync(Func<Message> will, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(context.Timeout, context.Plant.Time);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        Socket? socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        var advice = "";
        try
        {
            await socket.ConnectAsync(Broker.Host, Broker.Port, limit.Token);
            advice = " Check that the port is one for TLS, the host's name, tls.authority and tls.certificate.";
            Stream bytes = new NetworkStream(socket, ownsSocket: true);
            if (Broker.UsesTls)
                bytes = await SecureAsync(bytes, limit.Token);
            advice = Broker.UsesTls ? " Check version and tls.certificate." : " Check version, and whether it needs mqtts://.";
            var stream = new PacketStream(bytes, context.IsVersion5 ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311);
            var terms = await ConnectAsync(stream, will(), limit.Token);
            socket = null;
            return (stream, terms);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new BrokerException($"{Broker} has not answered within {Values.Format(context.Timeout)}.{advice}");
        }
        catch (Exception cause) when (cause is not BrokerException && IsOfConnection(cause))
        {
            throw new BrokerException(
                $"No connection to {Broker}: {cause.GetBaseException().Message.TrimEnd('.')}.{advice}", cause);
        }
        finally
        {
            socket?.Dispose();
        }
    }

    private async Task<Stream> SecureAsync(Stream plain, CancellationToken cancellation)
    {
        var mistake = "";
        using var tls = TlsOptions.Load(Setup, Broker.Host, (_, message) => mistake = message)
            ?? throw new BrokerException(mistake);
        var secure = new SslStream(plain);
        try
        {
            await secure.AuthenticateAsClientAsync(tls.ForHandshake(), cancellation);
            return secure;
        }
        catch
        {
            await secure.DisposeAsync();
            throw;
        }
    }

    private async Task<MqttConnAckPacket> ConnectAsync(PacketStream stream, Message will, CancellationToken cancellation)
    {
        var (user, password) = (Setup.Get(MqttSettings.Username), Setup.Get(MqttSettings.Password));
        stream.Write(new MqttConnectPacket
        {
            ClientId = context.ClientId,

            // So the broker keeps no command for us while we are away.
            CleanSession = true,
            KeepAlivePeriod = (ushort)Math.Ceiling(context.Timeout.TotalSeconds),
            Username = user.Length > 0 ? user : null,
            Password = password.Length > 0 ? Encoding.UTF8.GetBytes(password) : null,
            WillFlag = true,
            WillTopic = will.Topic,
            WillMessage = will.Payload,
            WillQoS = MqttQualityOfServiceLevel.AtLeastOnce,
            WillRetain = will.IsRetained,
        });
        await stream.FlushAsync(cancellation);
        MqttPacket? answer;
        while ((answer = stream.Read(out _)) is null)
            await stream.FillAsync(cancellation);
        var terms = answer as MqttConnAckPacket ?? throw new InvalidDataException("What it sends is not MQTT.");
        return Objection(terms) is { } objection
            ? throw new BrokerException($"{Broker} has refused the connection. {objection}")
            : terms;
    }

    private string? Objection(MqttConnAckPacket answer) => context.IsVersion5
        ? answer.ReasonCode switch
        {
            MqttConnectReasonCode.Success => null,
            MqttConnectReasonCode.BadUserNameOrPassword or MqttConnectReasonCode.NotAuthorized => CheckCredentials,
            MqttConnectReasonCode.UnsupportedProtocolVersion or (MqttConnectReasonCode)1 => "Set version = \"3.1.1\".",
            MqttConnectReasonCode.ClientIdentifierNotValid => "Set another client-id.",
            MqttConnectReasonCode.RetainNotSupported => "Set retain = off.",
            var other => $"Its reason is {other}.",
        }
        : answer.ReturnCode switch
        {
            MqttConnectReturnCode.ConnectionAccepted => null,
            MqttConnectReturnCode.ConnectionRefusedUnacceptableProtocolVersion => "Set version = 5.",
            MqttConnectReturnCode.ConnectionRefusedIdentifierRejected => "Set another client-id.",
            MqttConnectReturnCode.ConnectionRefusedServerUnavailable => "It is unavailable.",
            _ => CheckCredentials,
        };
}
