using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Docs;

/// <summary>Runs the manual's commands against simulators, and checks its plants. docs/contributing.md has the marks.</summary>
public sealed class DocsTests
{
    private const string Device = "--driver modbus-rtu --endpoint /dev/ttyUSB0";

    public static TheoryData<string> Pages =>
    [
        "README.md",
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(page => Path.GetRelativePath(Repository.PathOf(""), page).Replace('\\', '/')),
    ];

    [NeedsTheory]
    [MemberData(nameof(Pages))]
    public async Task EveryCommandWorksAndEveryPlantIsValid(string page)
    {
        var faults = await Rehearsal.PlayAsync(page, await File.ReadAllTextAsync(Repository.PathOf(page)));
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [NeedsTheory]
    [InlineData($"```sh\nmultidrop read {Device} --speed 1 hr:0\n```", "has no option --speed")]
    [InlineData($"```console\n$ multidrop read {Device} \\\n  nowhere\nnowhere = 1\n```", "'nowhere'")]
    [InlineData($"```\nmultidrop read {Device} hr:0[2]\n```", "single quotes")]
    [InlineData($"```sh\nD=\"{Device}\"\nmultidrop call $D dance | cat\n```", "'dance'")]
    [InlineData("```sh\nsudo multidrop run plant.hocon\n```", "Mark it")]
    [InlineData("```hocon\nline { endpoint = COM1, bawd = 9600 }\n```", "Did you mean 'baud'?")]
    [InlineData("<!-- docs-test: device driver = melsec -->\n```hocon\ncodding = ascii\n```", "Did you mean 'coding'?")]
    public async Task AWrongBlockIsFound(string page, string complaint) =>
        Assert.Contains(complaint, Assert.Single(await Rehearsal.PlayAsync("page", page)), StringComparison.Ordinal);
}
