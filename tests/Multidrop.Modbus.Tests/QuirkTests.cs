using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>
/// Each device fails under the standard's rules with a message that names a setting, and works with that setting.
/// </summary>
public sealed class QuirkTests
{
    [Theory]
    [InlineData("transaction-numbers", "off", "hr:5", "transaction number 0")]
    [InlineData("header-length", "ignore", "hr:5", "a length of 6, but 5 bytes")]
    [InlineData("header-length", "ignore", "hr:5[20]", "a length of 6, but 43 bytes")]
    [InlineData("register-size", "32", "hr:5", "four bytes for each register")]
    public void ABentReplyNamesItsSetting(string setting, string value, string address, string seen)
    {
        var device = new StandIn((request, port) =>
        {
            var reply = StandIn.ReplyTo(request, setting == "register-size" ? 4 : 2);
            if (setting == "transaction-numbers")
                reply[1] = 0;
            if (setting == "header-length")
                reply[5] = 6;
            port.Send(reply);
        });

        Run(device, async client =>
        {
            var error = await Assert.ThrowsAsync<MultidropException>(() => client.ReadAsync<object>(address));
            Assert.Contains(seen, error.Reason, StringComparison.Ordinal);
            Assert.Contains($"{setting} = {value}", error.Reason, StringComparison.Ordinal);
        });
        Run(device, async client =>
        {
            var values = await client.ReadAsync<long[]>("hr:5[3]");
            Assert.Equal([5, 6, 7], values);
        }, (setting, value));
    }

    [Fact]
    public void AWrongAcknowledgementNamesWriteEcho()
    {
        var device = new StandIn((request, port) => port.Send([.. StandIn.ReplyTo(request)[..9], 0, .. request[10..12]]));

        Run(device, async client =>
        {
            var error = await client.WriteAsync("hr:5", 1).FailsAs(ErrorKind.OutcomeUnknown);
            Assert.Contains("write-echo = ignore", error.Reason, StringComparison.Ordinal);
        });
        Run(device, client => client.WriteAsync("hr:5", 1), ("write-echo", "ignore"));
    }

    [Fact]
    public void ADeviceWithoutFunction16IsWrittenRegisterByRegister()
    {
        List<int> written = [];
        var device = new StandIn((request, port) =>
        {
            written.AddRange(request[7] == 6 ? [request[9]] : []);
            port.Send(request[7] == 6 ? request : [.. request[..5], 3, 1, 0x90, 1]);
        });

        Run(device, async client =>
        {
            var error = await client.WriteAsync("hr:5[2]", "1,2").FailsAs(ErrorKind.Refused);
            Assert.Contains("multiple-writes = off", error.Reason, StringComparison.Ordinal);
        });
        Run(
            device,
            async client =>
            {
                await client.WriteAsync("hr:5[2]", "1,2");
                await client.WriteAsync("hr:5:f32", 1.5).FailsAs(ErrorKind.Invalid);
            },
            ("multiple-writes", "off"));

        Assert.Equal([5, 6], written);
    }

    [Fact]
    public void SilenceOnALongReadNamesMaxRead() => Run(
        new((request, port) =>
        {
            if (request[11] <= 60)
                port.Send(StandIn.ReplyTo(request));
        }),
        async client =>
        {
            await client.ReadAsync<int>("hr:1");
            var error = await client.ReadAsync<object>("hr:0[100]").FailsAs(ErrorKind.Timeout);
            Assert.EndsWith("never one of 100 registers. Lower max-read.", error.Reason, StringComparison.Ordinal);
        });

    [Fact]
    public void ARefusalQuotesTheBytesOfTheWire()
    {
        byte[] heard = [];
        var device = new StandIn((request, port) => port.Send([.. (heard = request)[..5], 3, 1, 0x83, 2]));

        Run(device, async client =>
        {
            var error = await client.ReadAsync<int>("hr:5").FailsAs(ErrorKind.Refused);
            Assert.Equal(1, heard[1]);
            Assert.Equal(heard, error.Sent.ToArray());
        });
    }

    [Fact]
    public void AWideRegisterHoldsAWholeFloat() => PlantTesting.Simulate(
        plant => plant.AddModbus().AddLink(new("line", "COM1") { ["register-size"] = "32", Devices = [new("d", "modbus-rtu")] }),
        async (plant, _) =>
        {
            var client = plant.Plant.Device<ModbusClient>("d");

            await client.WriteAsync("hr:7001:f32[2]", "1.5,2.5");

            Assert.StartsWith(
                "01 10 1B 59 00 02 08 3F C0 00 00 40 20", plant.Line("line").Requests()[0], StringComparison.Ordinal);
            Assert.Equal(2.5f, await client.ReadAsync<float>("hr:7002:f32"));
        });

    private static void Run(StandIn device, Func<ModbusClient, Task> test, (string Name, string? Value)? setting = null)
    {
        var (name, value) = setting ?? ("retries", null);
        PlantTesting.Simulate(
            plant => plant.AddModbus()
                .AddLink(new("line", "tcp://127.0.0.1:502") { [name] = value, Devices = [new("device", "modbus-tcp")] }),
            (plant, _) => test(plant.Plant.Device<ModbusClient>("device")),
            plant => plant.Line("line").Replace("device", device));
    }
}
