using System.CommandLine;
using Multidrop.Cli.Calling;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Reaching;
using Multidrop.Drivers;

namespace Multidrop.Cli.Commands;

internal static class CallCommand
{
    private static readonly Argument<string> Name = new("OPERATION")
    {
        Description = "Left out, the driver's operations are listed; --driver is enough for that.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Argument<string[]> Arguments = new("NAME=VALUE") { Description = "The operation's arguments." };

    public static Command Create() => Work.Command(
        "call", "Run one of a driver's operations, or list them.", [Name, Arguments, .. OneDevice.Options],
        Reach.Either(RunAsync, RunRemoteAsync));

    private static async Task<int> RunAsync(Invocation call)
    {
        if (call.Parsed.GetValue(Name) is not { } name)
        {
            List(call.Output, await DriverAsync(call));
            return ExitStatus.Done;
        }

        RefuseOwnCommand(name);
        await using var device = new OneDevice(call);
        var command = new OperationCommand(
            OneDevice.Caller, device.Info.Name, name, ArgumentsFor(call, device.Info.Driver, name));
        device.Plant.Check(command);
        await using var capture = name == FirstContactReport.Operation
            ? FirstContactReport.StartCapture(call, device.Plant) : null;
        return await device.UseAsync(async () =>
        {
            var result = await ExecuteAsync(call, device.Plant, command);
            if (result is IReadOnlyList<Finding> findings)
                return FirstContactReport.Print(call, findings);
            call.Output.Result(result, PlainText.Result(result));
            return ExitStatus.Done;
        });
    }

    private static async Task<object?> ExecuteAsync(Invocation call, Plant plant, OperationCommand command)
    {
        try
        {
            return await OneDevice.UnlessInterruptedAsync(ProgressBar.ShowAsync(
                call, command.Operation, progress => plant.ExecuteAsync(command, progress, call.Interrupted)));
        }
        catch (MultidropException error) when (call.Terminal.Running is not null && error.Problems.Count == 0)
        {
            // A file is named as it was typed.
            var message = error.Message;
            foreach (var (name, typed) in ArgumentsOf(call.Parsed).Where(pair => pair.Value != command.Arguments[pair.Key]))
                message = message.Replace(command.Arguments[name], typed, StringComparison.Ordinal);
            throw new MultidropException(error.Kind, message, error) { Code = error.Code };
        }
    }

    private static async Task<int> RunRemoteAsync(Invocation call, RemotePlant plant)
    {
        var device = await plant.DeviceAsync(call);
        if (call.Parsed.GetValue(Name) is not { } name)
        {
            var listing = await plant.GetAsync($"devices/{Uri.EscapeDataString(device)}/operations", call.Interrupted);
            List(call.Output, call.Toolbox.FindDriver(listing.Text("driver") ?? ""));
            return ExitStatus.Done;
        }

        RefuseOwnCommand(name);
        var route = $"operations/{Uri.EscapeDataString(name)}";
        var arguments = ArgumentsOf(call.Parsed).ToList();
        var answer = await plant.CommandAsync(
            device, route, json => arguments.ForEach(pair => json.WriteString(pair.Key, pair.Value)), call.Interrupted);
        if (name == FirstContactReport.Operation)
            return FirstContactReport.Print(call, [.. answer.EnumerateArray().Select(JsonReading.FindingOf)]);
        var result = JsonReading.DataOf(answer);
        call.Output.Result(result, PlainText.Result(result));
        return ExitStatus.Done;
    }

    private static void RefuseOwnCommand(string name)
    {
        if (name is "read" or "write")
            throw MultidropException.Invalid($"'{name}' is a command of its own. See 'multidrop {name} --help'.");
    }

    /// <summary>A run has another working folder than the process that asks it, so a file's name is made whole.</summary>
    private static Dictionary<string, string> ArgumentsFor(Invocation call, Driver driver, string operation)
    {
        var usesFiles = OperationInfo.AllOf(driver).Any(info => info.Name == operation && info.UsesFiles);
        bool IsFile(string argument) => usesFiles && argument.Split('-')[^1] is "file" or "folder" or "path";

        return ArgumentsOf(call.Parsed)
            .ToDictionary(pair => pair.Key, pair => IsFile(pair.Key) ? call.Terminal.PathOf(pair.Value) : pair.Value);
    }

    private static async Task<Driver> DriverAsync(Invocation call)
    {
        if (call.Parsed.GetValue(DeviceFlags.Driver) is { } named)
            return call.Toolbox.FindDriver(named);
        await using var device = new OneDevice(call);
        return device.Info.Driver;
    }

    private static Dictionary<string, string> ArgumentsOf(ParseResult parsed)
    {
        var arguments = new Dictionary<string, string>();
        foreach (var (name, value) in (parsed.GetValue(Arguments) ?? []).Select(text => CommonFlags.Pair(text, "NAME=VALUE")))
        {
            if (!arguments.TryAdd(name, value))
                throw MultidropException.Invalid($"The argument {name} is given twice. A list takes commas, as in {name}=1,2.");
        }

        return arguments;
    }

    private static void List(Output output, Driver driver)
    {
        static string Usage(OperationArgument argument) => argument.IsOptional
            ? $"[{argument.Name}={argument.Hint}{(argument.DefaultText is { Length: > 0 } usual ? $", default {usual}" : "")}]"
            : $"{argument.Name}={argument.Hint}";

        var catalogue = OperationInfo.AllOf(driver);
        output.Result(OperationJson.Of(catalogue),
        [
            $"{driver.Name}: {driver.Summary}",
            "",
            .. catalogue.SelectMany(info => new[]
            {
                string.Join(' ', info.Arguments.Select(Usage).Prepend(info.Name)),
                $"    {info.Summary} ({Values.Format(info.Effect)})",
            }).DefaultIfEmpty("It has no operations beside read and write."),
        ]);
    }
}
