using Multidrop.Cli.Flags;
using Multidrop.Cli.Running;
using Multidrop.Configuration;
using Multidrop.Devices;
using Multidrop.Drivers;
using Multidrop.Operations;

namespace Multidrop.Cli.Calling;

/// <summary>
/// The device of <c>read</c>, <c>write</c> and <c>call</c>. Its arguments can be checked before any port is opened.
/// </summary>
internal sealed class OneDevice
{
    private readonly Invocation call;
    private readonly PlantBuilder builder;
    private readonly PlantPlan plan;
    private readonly LinkPlan link;

    public OneDevice(Invocation call)
    {
        var target = Target.From(call.Parsed, StationUse.One);
        Clustering.NodeOption.RefuseSecondMaster(call.Parsed.GetValue(DeviceFlags.Plant));
        (this.call, builder) = (call, target.CreateBuilder());
        plan = builder.Plan();
        (link, Plan) = target.In(plan);
    }

    public static IEnumerable<System.CommandLine.Option> Options => [.. DeviceFlags.All, .. Instruments.CallOptions];

    public DevicePlan Plan { get; }

    /// <summary>Finds an address, and has a word for someone who typed a tag's name.</summary>
    public DataPoint Locate(string address)
    {
        try
        {
            return Plan.Protocol.Locate(address);
        }
        catch (MultidropException) when (Plan.Tags.FirstOrDefault(tag => tag.Name == address) is { } tag)
        {
            throw MultidropException.Invalid(
                $"'{address}' is a tag. Give its address, {tag.Address}; its value is not scaled then.");
        }
    }

    /// <summary>Makes the checks that the runtime would make before it sends.</summary>
    public void Check(Operation operation) => DeviceSlot.Permit(operation, OperationInfo.Of(operation.GetType()), Plan.Protocol);

    /// <summary>Opens the device's link and no other, does the work, and closes the link again.</summary>
    public async Task<int> UseAsync(Func<DeviceClient, Task<int>> work)
    {
        await using var instruments = new Instruments(call);
        instruments.Attach(builder);
        await using var host = new PlantHost(builder, plan, call.Loggers);
        host.Plant.Runtime.RunsHere = candidate => candidate == link || CarriesImage(candidate);
        await instruments.StartAsync(host.Plant);
        await host.StartAsync(call.Interrupted);
        try
        {
            using var span = call.Diagnostics.JoinCallersTrace($"multidrop {call.Parsed.CommandResult.Command.Name}");
            return await work(host.Plant.Device<DeviceClient>(Plan.Name));
        }
        finally
        {
            await call.Diagnostics.TakeLastMetricsAsync();
        }
    }

    /// <summary>Makes Ctrl-C a failure like any other, of the kind that the runtime gives a call at its shutdown.</summary>
    public static async Task<T> UnlessInterruptedAsync<T>(Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (OperationCanceledException cause)
        {
            throw new MultidropException(ErrorKind.LinkDown, "The call was interrupted before it was done.", cause);
        }
    }

    private bool CarriesImage(LinkPlan other) => link.Setup.Endpoint is { Kind: EndpointKind.Image, Target: var image }
        && other.Devices.Any(device => device.Name == image.Split('/')[0]);
}
