"""Finding the header row, and what each of its columns means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from weaklink._formats.sheets.grid import MOST_TITLE_ROWS, Cell, Row, folded

# Spaces, case and punctuation are dropped before a heading is looked up. The first word of each is the usual one.
_HEADINGS = {
    "tier": "tier tiers stage echelon tiername 层级 环节 层 级别 阶段 层次 供应链环节 層級 環節",
    "member": "member members company membername 成员 企业 成员企业 节点企业 成员名称 企业名称 主体 成員",
    "factor": "factor factors riskfactor failurefactor factorname cause failurecause failuremode "
    "因素 影响因素 风险因素 失效因素 故障因素 故障原因 失效原因 因素名称",
    "shared": "shared sharedfactor sharedas sharedname 共享 共用 共有 共享因素 共用因素 共同因素 共有因素",
    "id": "id node nodeid 编号 节点 节点编号 操作符编号 操作符号 事件编号 代号 編號",
    "type": "type nodetype operator operatortype gatetype 类型 节点类型 操作符类型 類型",
    "inputs": "inputs input inputids children 输入 输入信号 输入节点 輸入",
    "label": "label description name 名称 标签 描述 说明 含义 单元名称 名稱",
    "group": "group 组 分组 组别",
    "k": "k 表决数",
    "premature": "premature 提前概率",
    "dormancy": "dormancy dorm 休眠因子",
    "occurs": "occurs 发生",
    "parameters": "parameters 参数",
    "failure": "failure probability failureprobability probabilityoffailure prob unreliability "
    "故障概率 失效概率 概率 失败概率 发生概率 不可靠度",
    "reliability": "reliability success successprobability 可靠度 成功概率",
    "failures": "failures failurecount numberoffailures nooffailures 故障次数 失效次数 失败次数 故障数 失效数 故障次數",
    "trials": "trials trialcount numberoftrials nooftrials demands observations samplesize "
    "试验次数 总次数 统计次数 观测次数 样本数 样本量 试验数 試驗次數",
    "exposure": "exposure operatingtime 运行时间 暴露时间",
    "rate": "rate lambda λ",
    "mttf": "mttf meantimetofailure 平均寿命 平均失效前时间",
    "failure rate": "failurerate 故障率 失效率",
}
_MEANINGS = {word: meaning for meaning, words in _HEADINGS.items() for word in words.split()}
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[【](.*)[)\]】]|(?:\bin )?(%|‰|\bper ?cent|\bper \w+|/ ?\w+))[\s:*]*")
_LONGEST_HEADING = 100

FAILURE_COLUMNS = ("failure", "reliability", "failures", "trials", "exposure", "rate", "mttf", "failure rate")
LOG_COLUMNS = ("tier", "member", "factor", "shared", *FAILURE_COLUMNS)
NODE_COLUMNS = ("id", "type", "inputs", "label", "group", "k", "premature", "dormancy", "occurs", "parameters")
EXPECTED = (
    "A failure log has the columns tier, member, factor, and failure (or failures and trials). "
    "A node table has id, type, inputs, and failure (or failures and trials)."
)


@dataclass(frozen=True, slots=True)
class Heading:
    """What a column means, and the unit or remark in brackets after its name."""

    meaning: str
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Header:
    """The header, which is the sheet's row at `index`. `headings` holds the columns that its kind of table uses."""

    index: int
    row: Row
    is_log: bool
    headings: dict[int, Heading]


def _meaning(text: str) -> str | None:
    return _MEANINGS.get("".join(filter(str.isalnum, text)))


def heading(cell: Cell) -> Heading | None:
    if not isinstance(cell, str) or len(cell) > _LONGEST_HEADING:
        return None
    text = folded(cell).replace("(s)", "s") if folded(cell) in ("input(s)", "failure(s)", "trial(s)") else folded(cell)
    if (parts := _WITH_UNIT.fullmatch(text)) and (meaning := _meaning(parts[1])):
        unit = (parts[2] or parts[3] or "").strip()
        return Heading(meaning, "" if _meaning(unit.removeprefix("/")) == meaning else unit)
    # A heading may be given in two languages, one after the other.
    meanings = {_meaning(text)} if _meaning(text) else set(map(_meaning, re.findall(r"[ -~]+|[^ -~]+", text)))
    meaning = meanings.pop() if len(meanings) == 1 else None
    return Heading(meaning) if meaning else None


def headings_of(row: Row) -> dict[int, Heading]:
    return {column: found for column, cell in row.cells.items() if (found := heading(cell))}


def find_header(rows: Sequence[Row]) -> Header | None:
    """Return the first row that heads a table, alone or with the row above it."""
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if not headings_of(row):
            continue
        above = rows[index - 1].cells if index else {}
        for candidate in (row, Row(row.number, dict(sorted({**above, **row.cells}.items())), row.width)):
            if header := _as_header(index, candidate):
                return header
    return None


def _as_header(index: int, row: Row) -> Header | None:
    headings = headings_of(row)
    meanings = {each.meaning for each in headings.values()}
    is_log = not {"id", "type", "inputs"} <= meanings
    if is_log and not ({"tier", "member"} <= meanings and meanings.intersection(FAILURE_COLUMNS)):
        return None
    used = LOG_COLUMNS if is_log else NODE_COLUMNS + FAILURE_COLUMNS
    return Header(index, row, is_log, {column: each for column, each in headings.items() if each.meaning in used})


def lacking(rows: Sequence[Row]) -> tuple[int, Row, list[str]] | None:
    """Return the row that is most nearly a header: how many columns it names, and those that it lacks."""
    best = None
    for row in rows[:MOST_TITLE_ROWS]:
        meanings = {each.meaning for each in headings_of(row).values()}
        if meanings.intersection(FAILURE_COLUMNS):
            meanings.add("failure")
        for needed in (("tier", "member", "failure"), ("id", "type", "inputs")):
            missing = [meaning for meaning in needed if meaning not in meanings]
            if len(meanings) > 1 and len(missing) < len(needed) and (best is None or 3 - len(missing) > best[0]):
                best = (len(needed) - len(missing), row, missing)
    return best


def usual_name(cell: Cell, meaning: str) -> bool:
    """Tell whether a heading is the meaning's own name, and not one of its synonyms."""
    return isinstance(cell, str) and folded(cell) == meaning
