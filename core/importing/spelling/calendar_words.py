"""The words that turn up in dates."""

from functools import lru_cache

_MONTHS = """
    january januar jänner janvier enero janeiro gennaio januari stycznia styczeń января январь ocak
    february februar février fevrier febrero fevereiro febbraio februari lutego luty февраля февраль şubat
    march märz maerz mrz mär mars marzo março maart mrt marts marca marzec марта mart
    april avril abril aprile kwietnia kwiecień апреля апрель nisan
    may mai mayo maio maggio mei maja мая май mayıs
    june juni juin junio junho giugno czerwca czerwiec июня июнь haziran
    july juli juillet julio julho luglio lipca lipiec июля июль temmuz
    august août aout agosto augustus augusti sierpnia sierpień августа ağustos
    september septembre septiembre setembro settembre września wrzesień сентября сентябрь eylül
    october oktober octobre octubre outubro ottobre października październik октября октябрь ekim
    november novembre noviembre novembro listopada ноября ноябрь kasım
    december dezember décembre diciembre dezembro dicembre desember grudnia grudzień декабря декабрь aralık
"""
_WORDS = """
    t st nd rd th er of at on de del le um den à a las às uhr h kl klo г года r 年 月 日 년 월 일
    monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
    montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so
    lundi mardi mercredi jeudi vendredi samedi dimanche lun mer jeu ven sam dim
    lunes martes miércoles jueves viernes sábado domingo mié jue vie sáb dom
"""
FILLERS = frozenset(_WORDS.split())

ZONES = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2,
    "EET": 2, "SAST": 2, "EEST": 3, "MSK": 3, "IST": 5.5, "AWST": 8, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9,
    "ACST": 9.5, "AEST": 10, "ACDT": 10.5, "AEDT": 11, "NZST": 12, "NZDT": 13, "BRT": -3, "ADT": -3,
    "AST": -4, "EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
}  # fmt: skip
"""Hours ahead of UTC. They matter only where one column mixes zones."""


@lru_cache(1024)
def month_named(word: str) -> int:
    """1 to 12 for a month's name, or three or more letters that begin only one month's; otherwise 0."""
    lines = enumerate(_MONTHS.strip().splitlines(), 1)
    months = {month for month, names in lines if len(word) > 2 and f" {word}" in f" {names}"}
    return months.pop() if len(months) == 1 else 0
