using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop.Deutschmann;
using Multidrop.GrafSyteco;
using Multidrop.Melsec;
using Multidrop.Modbus;
using Multidrop.OmronNt;
using Multidrop.Simulation;

namespace Multidrop.Product.Tests.Manual;

/// <summary>Compiles a block of the manual, and runs it against simulators in virtual time.</summary>
internal static class BlockRunner
{
    private static readonly TimeSpan LoopTime = 30.Seconds();

    private static readonly SyntaxTree Preamble = Compiler.Parse(
        string.Concat(Packages.PublicTypes.Select(type => $"global using {type.Namespace};\n").Distinct()) + Ambient.Source);

    public static Assembly Compile(CodeBlock block)
    {
        var code = Compiler.Parse($"#line {block.Line + 1} \"{block.Page}\"\n{block.Code}");
        var hasStatements = code.GetRoot().ChildNodes().OfType<GlobalStatementSyntax>().Any();
        var kind = hasStatements ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary;
        using var image = new MemoryStream();
        var result = Compiler.Create($"block-{Guid.NewGuid():N}", [code, Preamble], kind).Emit(image);

        // CS1701 only says that a library was built for an earlier .NET, and MSBuild hides it too.
        Rule.Holds("The block does not compile",
            from found in result.Diagnostics
            where found is { Severity: >= DiagnosticSeverity.Warning, Id: not "CS1701" }
            select found.ToString());
        return Assembly.Load(image.ToArray());
    }

    /// <summary>Runs it in the current directory, where its plant is plant.hocon.</summary>
    public static void Run(CodeBlock block)
    {
        Assert.False(block.Code.Contains(".Build()"), "A host of the block's own would open real ports. Take it from a sample.");
        var program = Compile(block);
        VirtualTime.Run(async time =>
        {
            await using var simulated = new SimulatedPlant(
                m => m.AddModbus().AddMelsec().AddOmronNt().AddGrafSyteco().AddDeutschmann().FromFile("plant.hocon"), time);
            await simulated.StartAsync();
            var (hosting, builder) = (Host.CreateEmptyApplicationBuilder(null), Host.CreateEmptyApplicationBuilder(null));
            hosting.Services.AddSingleton(simulated.Plant);
            using var host = hosting.Build();
            var patience = block.Code.Contains("await foreach") ? LoopTime : Timeout.InfiniteTimeSpan;
            using var end = new CancellationTokenSource(patience, time);
            program.GetType("Given")!.GetField("Values")!.SetValue(null, new Ambient(builder, host, simulated, time, end.Token));

            var failure = await Record.ExceptionAsync(() => StartAsync(program));
            Assert.True(failure is null || (failure is OperationCanceledException && end.IsCancellationRequested), $"{failure}");

            // Creating a plant checks it and opens nothing.
            using var configured = builder.Build();
            configured.Services.GetService<Plant>();
        });
    }

    // The entry point itself would block the one thread that virtual time has.
    private static Task StartAsync(Assembly program) => program.GetType("Program")?
        .GetMethod("<Main>$", BindingFlags.Static | BindingFlags.NonPublic)!
        .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null) as Task ?? Task.CompletedTask;
}
