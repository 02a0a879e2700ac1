"""The list of holders: its columns, and the checks that span cells or rows."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from bondoffice.core.common.identifiers import account_problem
from bondoffice.core.common.problems import Problem
from bondoffice.core.parties.holders import Holder
from bondoffice.core.parties.identity import tell_apart
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.readers.lists.identifiers import ACCOUNT, BIC, CODE, INN, KPP, turned_into_numbers
from bondoffice.readers.lists.model import ListField, ListKind
from bondoffice.readers.lists.moments import BIRTH_DATE
from bondoffice.readers.lists.numbers import QUANTITY, RATE
from bondoffice.readers.lists.tax_status import TAX_STATUS
from bondoffice.readers.lists.texts import TEXT, YES_NO

_ROUNDED = "00000"  # a spreadsheet keeps 15 of an account's 20 digits and prints zeros for the rest
_OTHERS = "эмитент* депозитари* issuer depository"
_BANK = "банк банка bank"
_PAYEE = "уполномоч* представител* payee authorised authorized"


def _wordings(text: str) -> tuple[str, ...]:
    return tuple(wording.strip() for wording in text.split("|"))


NAME = ListField(
    "name",
    N_("Name"),
    TEXT,
    _wordings(
        """наименование|фио|ф и о|фамилия имя|name|=владелец|=владельцы|=держатель|=holder|=bondholder|=owner|=инвестор
        |=investor|=зарегистрированное лицо|=fullname|=holdername
        |~депонент|~клиент|~client|~получатель|~наименование получателя
        |~название|~имя|~контрагент|~участник|~краткое наименование|~payee|~recipient|~beneficiary|~фамилия"""
    ),
    required=True,
    unless=f"{_BANK} {_OTHERS} уполномоч* представител* выпуск* бумаги документ* стран* орган органа security issue",
    parts=("фамилия|last name|surname", "имя|first name|given name", "отчество|middle name|patronymic"),
)
BONDS = ListField(
    "quantity",
    N_("Quantity"),
    QUANTITY,
    _wordings(
        """количество|кол во|колво|к во|=кол|=колич|=число|quantity|qty|=bonds|bonds held|~остаток|~balance|~holding
        |~holdings|~units|~count|~position|~штук|~шт|~облигаций|~облигации|~number securities"""
    ),
    required=True,
    summed=True,
    unless="голос* купон* дней обремен* залог* заблок* блокир* votes days pledged blocked",
)

_FIELDS = (
    NAME,
    BONDS,
    ListField("inn", N_("INN"), INN, _wordings("инн|inn|tin|tax id|taxpayer|идентификационный налогоплательщика"),
              unless=f"{_BANK} {_OTHERS} {_PAYEE}"),
    ListField("kpp", N_("KPP"), KPP, ("кпп", "kpp"), unless=f"{_BANK} {_OTHERS} инн inn"),
    ListField("account", N_("Account"), ACCOUNT,
              _wordings("""счет|счета|=р с|=р сч*|=рс|=расч* сч*|=банковск* счет*|=счет* получателя|=счет* банке|account
                  |=bank account|=acct|=settlement account|=счет* банковские реквизиты|реквизиты р с"""),
              unless="депо кор* к тип* вид раздел* лицев* количество кол остаток сумма "
                     "depo* corr* custody securities type"),
    ListField("bic", N_("BIC"), BIC, ("бик", "bic", "bik", "=bank code", "банковский идентификационный код")),
    ListField("bank", N_("Bank"), TEXT,
              _wordings("""=банк|=bank|наименование банк*|название банка|=банк получателя|bank name|=реквизиты банк*
                  |=банковские реквизиты наименование|=beneficiary bank|=bank details|=кредитная организация"""),
              unless="бик bic"),
    ListField("corr_account", N_("Correspondent account"), ACCOUNT,
              _wordings("корсчет*|коррсчет*|кор* сч*|к с|к сч*|=кс|=кор* с|corr* acc*|=correspondent")),
    ListField("tax_status", N_("Tax status"), TAX_STATUS,
              _wordings("""налог* статус|статус налог*|tax status|=taxstatus|~статус|~status|~резидентство|~residency
                  |~tax residency|~категория налогоплательщика""")),
    ListField("address", N_("Address"), TEXT, ("адрес", "address", "место нахождения", "место жительства"),
              unless=f"{_BANK} {_OTHERS} электрон* mail email"),
    ListField("depo_account", N_("Depo account"), CODE,
              _wordings("сч* депо|=депо|depo* account|custody account|securities account|~лицевой счет"),
              unless="тип* вид раздел* количество кол остаток type"),
    ListField("payee", N_("Payee"), TEXT,
              _wordings("""=получатель|=наименование получателя|=получатель платежа|=получатель выплат*|уполномоч* лиц*
                  |=payee name|=recipient|authorised|authorized"""),
              unless="инн кпп счет* адрес inn tin account address", needs="name"),
    ListField("payee_inn", N_("Payee's INN"), INN,
              _wordings("инн получателя|инн уполномоч*|payee inn|payee tin|recipient inn"),
              unless=_BANK, needs="payee"),
    ListField("tax_rate", N_("Tax rate"), RATE,
              _wordings("ставка налог*|ставка ндфл|ставка соглашени*|ставка сидн|tax rate|treaty rate")),
    ListField("type_c", N_("Type C account"), YES_NO, _wordings("=счет типа с|=тип с|=счет типа c|=тип c|=type c"),
              default=False),
    ListField("own", N_("Issuer's own"), YES_NO,
              _wordings("=собственные|=собственные облигации|=собственные эмитента|=казначейские|=own|=treasury"),
              default=False),
    ListField("qualified", N_("Qualified investor"), YES_NO, ("квалифицированный", "=квал* инвестор", "qualified")),
    ListField("document", N_("Identity document"), TEXT,
              _wordings("паспорт*|документ* личност*|=серия и номер|=документ|passport|identity document"),
              unless=f"дата кем вид тип код выдан* date type issued {_PAYEE}",
              parts=("серия паспорта|серия документа", "номер паспорта|номер документа")),
    ListField("birth_date", N_("Date of birth"), BIRTH_DATE, ("дата рождения", "date birth", "=birthdate", "=dob"),
              unless=f"место place {_PAYEE}"),
    ListField("citizenship", N_("Citizenship"), TEXT, ("гражданство", "citizenship", "nationality"), unless=_PAYEE),
)  # fmt: skip


def _check(holders: Sequence[Holder], rows: Sequence[int]) -> Iterator[Problem]:
    yield from _accounts(holders, rows)
    yield from _repeats(holders, rows)
    for holder, row in zip(holders, rows, strict=True):
        if holder.tax_rate is not None and holder.tax_rate > 100:
            yield Problem(_("A tax rate cannot be above 100%. Correct it."), "tax_rate", row=row)


def _accounts(holders: Sequence[Holder], rows: Sequence[int]) -> Iterator[Problem]:
    bank_problem = lru_cache(maxsize=None)(account_problem)
    failed: dict[str, list[tuple[int, str]]] = {"account": [], "corr_account": []}
    for holder, row in tracked(zip(holders, rows, strict=True), len(rows)):
        if holder.account and (message := account_problem(holder.account, holder.bic)):
            failed["account"].append((row, message))
        if holder.corr_account and (message := bank_problem(holder.corr_account, holder.bic)):
            failed["corr_account"].append((row, message))
    for key, found in failed.items():
        # A column that went through a number has zeros at the end of every account; one such account is a typo.
        accounts = (account for holder in holders if len(account := getattr(holder, key)) == 20)
        first = next(accounts, "")
        if first.endswith(_ROUNDED) and all(account.endswith(_ROUNDED) for account in accounts):
            unchecked = len(holders) > 2 and not any(holder.bic for holder in holders)
            if found or unchecked:
                yield Problem(turned_into_numbers().message, key, row=found[0][0] if found else rows[0])
                continue
        yield from (Problem(message, key, "warning", row=row) for row, message in found)


def _repeats(holders: Sequence[Holder], rows: Sequence[int]) -> Iterator[Problem]:
    identities = [holder.inn or holder.identity for holder in holders]
    if len(set(identities)) == len(identities):
        return
    seen: dict[int, int] = {}
    for identity, holder, row in zip(tell_apart(holders), holders, rows, strict=True):
        if (first := seen.setdefault(identity, row)) != row:
            message = _("The same holder is in row {row}. Both rows are kept; check that this is meant.", row=first)
            yield Problem(message, "inn" if holder.inn else "name", "warning", row=row)


HOLDERS: ListKind[Holder] = ListKind("holders", N_("Holders"), _FIELDS, Holder, _check)
