"""Only physical things are parts, in each language that has lists, and in no other."""

from collections import Counter
from dataclasses import replace

import pytest

from core.parts.lexicon import LANGUAGES, Kind, is_component, lexicon_of
from core.parts.naming import Namer
from core.parts.rules import PartRule
from core.parts.words import tokens
from core.project.dataset import Dataset, Revision
from core.selection.selection import Selection
from tests.core.parts.orders import fleet_of_orders, parts_in_order, parts_of

ORDERS = {
    "English": {
        "Replace leaking hyd hose on boom, see J. Baker": "hose",
        "<p><b>Fault:</b>&nbsp;Coupling cracked<br></p>": "coupling",
        "Drive side brake dragging": "brake",
        "Engine won't start, replaced starter": "starter",
        "Called out to boiler room by Watkins": "",
        "Warning light came on, mail pump@example.com": "",
    },
    "Spanish": {
        "Se realiza cambio de rodamientos de la bomba": "rodamiento",
        "Fuga de aceite en el reductor": "reductor",
        "VALVULA trabada": "válvula",
        "Motor de arranque no gira": "motor de arranque",
        "Se atiende reporte de Ramírez en sala de bombas": "",
        "Limpieza del área de calderas": "",
    },
    "Portuguese": {
        "Troca da mangueira do cilindro": "mangueira",
        "Faróis queimados": "farol",
        "Vazamento de óleo no redutor": "redutor",
        "Bomba d'água com ruído": "bomba de água",
        "Aguardando o Sr. Teixeira na oficina": "",
    },
    "French": {
        "Remplacement du roulement de l'arbre": "roulement",
        "Fuite d'huile sur le vérin": "vérin",
        "Arrêt d'urgence bloqué": "arrêt d'urgence",
        "Tuyaux percés": "tuyau",
        "Vu avec Lemoine, remise en marche": "",
    },
    "German": {
        "Zahnriemen gerissen, ersetzt": "Riemen",
        "Sensor am Förderband defekt": "Sensor",
        "Hydraulikschlaeuche undicht": "Schlauch",
        "Getriebeschaden": "Getriebe",
        "Info an Schichtleitung, Herr Vogt war nicht da": "",
    },
}
OTHERS = {
    "Italian": [
        "Sostituzione cinghia del motore",
        "Cambio filtro olio",
        "Perdita dalla pompa",
        "Sensore guasto",
    ],
    "Dutch": ["Lager van de motor vervangen", "Filter verstopt", "Pomp lekt bij afdichting", "Sensor kapot"],
    "Swedish": ["Byte av lager på motor", "Filter igensatt", "Pump läcker olja", "Trasig givare utbytt"],
    "Polish": ["Wymiana łożyska silnika", "Uszkodzony sensor", "Wyciek oleju z pompy", "Filtr zapchany"],
    "Indonesian": ["Ganti bearing pompa", "Motor tidak bisa hidup", "Selang bocor", "Perbaikan pintu rusak"],
    "Korean": ["베어링 교체", "모터 과열", "PLC 통신 오류 발생", "펌프 누유 수리"],
}


def learnt(descriptions, **keywords):
    fleet = fleet_of_orders(descriptions, **keywords)
    namer = Namer(fleet)
    return namer, namer.named(fleet)


@pytest.mark.parametrize("language", ORDERS)
def test_things_are_named_and_people_places_and_verbs_are_not(language):
    namer, named = learnt(list(ORDERS[language]))
    assert namer.languages == (language,)
    assert parts_in_order(named) == list(ORDERS[language].values())


@pytest.mark.parametrize("language", OTHERS)
def test_another_language_names_none_though_it_shares_words(language):
    namer, named = learnt(OTHERS[language])
    assert (namer.languages, set(parts_in_order(named))) == ((), {""})


def test_a_file_may_be_in_two_languages():
    orders = ORDERS["English"] | ORDERS["French"]
    assert parts_of(list(orders)) == list(orders.values())


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_listed_thing_is_found_by_its_own_name(language):
    """An entry can be hidden by another's abbreviation, or by a verb."""
    lexicon = lexicon_of((language,))

    def read(name):
        words = (
            word for token in tokens(name) if token not in lexicon.links for word in lexicon.standard(token)
        )
        return lexicon.with_phrases(tuple(words))

    things = lexicon.of_kind(Kind.THING)
    assert len(things) > 250
    assert [word for word in sorted(things) if read(lexicon.written[word]) != (word,)] == []
    assert lexicon.throwaway | lexicon.signals | lexicon.conduits <= lexicon.written.keys()


def test_a_cell_is_known_for_a_component():
    cells = ["GEARBOX", "Bomba de agua", "Kühlwasserpumpe", "Corrective", "Day shift", ""]
    assert [is_component(cell) for cell in cells] == [True] * 3 + [False] * 3


def test_unlisted_words_are_offered_and_become_parts_once_accepted():
    descriptions = ["Frobnitz jammed on KX-2, told Ann VEXLEY"] * 4 + [
        "Replace frobnitz",
        "Hose leaking",
        "KX 3 jammed",
    ] * 2
    namer, named = learnt(descriptions)
    assert namer.candidates(named) == [("frobnitz", 6)]
    accepted = namer.named(namer.fleet, [PartRule.accepting("frobnitz")])
    assert Counter(parts_in_order(accepted)) == {"frobnitz": 6, "hose": 2, "": 2}
    assert namer.candidates(accepted) == []


def test_words_are_offered_in_an_unknown_language_too():
    namer, named = learnt(["Čerpadlo teče", "čerpadlo hlučí", "Výměna: čerpadlo", "Ložisko"])
    assert namer.candidates(named) == [("čerpadlo", 3)]
    accepted = namer.named(namer.fleet, [PartRule.accepting("čerpadlo")])
    assert parts_in_order(accepted) == ["čerpadlo"] * 3 + [""]


def test_the_problem_column_is_read_before_the_description_if_it_names_things():
    descriptions = ["pump down", "pump down", "pump noisy"]
    assert parts_of(descriptions, mode=["Seal leak", "Worn bearing", "Other"]) == ["seal", "bearing", "pump"]
    assert parts_of(descriptions, mode=["Wear", "Misuse", "Other"]) == ["pump"] * 3


def test_a_project_keeps_a_part_that_an_earlier_release_named():
    revision = Revision(fleet_of_orders(["widget bent", "hose", "Replace widget"]))
    assert Dataset(replace(revision, filter=Selection(parts=("widget",)))).fleet.failure_count == 2
    renamed = Dataset(replace(revision, part_rules=(PartRule("gadget", part="widget"),)))
    assert parts_in_order(renamed.fleet) == ["gadget", "hose", "gadget"]
